"""Accounts, signing in, backups and the health of the server."""
