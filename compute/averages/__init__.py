"""Combines similar processes into a weighted average."""
