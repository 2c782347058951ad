"""Frozen, typed values with no I/O. Their JSON form is part of the stored format."""
