"""Decides how each process is calculated: its amounts, its shares and its providers."""
