"""Importing files into a database."""
