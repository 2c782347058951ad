"""Writes records and links into a revision."""
