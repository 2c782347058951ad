"""Where a result comes from, and where a product goes: trees, networks, paths and shares."""
