"""Revisions: how a write is all or nothing, and how readers see one state."""
