"""Commands for accounts, backups and servers."""
