"""The graph's labels, relationships and constraints, declared with neomodel."""
