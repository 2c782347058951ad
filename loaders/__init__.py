"""Reads files into records, and writes records as files."""
