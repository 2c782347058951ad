"""Applies scenarios and product systems on top of a stored model."""
