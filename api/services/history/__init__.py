"""Restoring and purging versions, and comparing releases."""
