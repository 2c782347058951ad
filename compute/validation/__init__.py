"""Automatic checks of records, as named rules in named profiles."""
