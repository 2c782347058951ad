"""The graph's labels, properties, relationships and indexes, declared with neomodel."""
