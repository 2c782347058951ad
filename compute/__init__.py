"""Subgraphs to sparse matrices to results."""
