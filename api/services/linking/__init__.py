"""Linking stored databases, and pinning providers."""
