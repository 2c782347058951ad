"""Entering, checking, reviewing and publishing records, and keeping them current."""
