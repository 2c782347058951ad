"""Feeds: sources that are read repeatedly, and whose changes become drafts."""
