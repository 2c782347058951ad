"""The rules for drafts, versions and reviews."""
