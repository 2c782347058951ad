"""Queries that read a published revision."""
