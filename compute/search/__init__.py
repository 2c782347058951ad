"""Search by words and facets, over an index that is derived from one revision."""
