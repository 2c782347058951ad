"""Entering, checking, reviewing and publishing records."""
