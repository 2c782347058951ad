"""All the Cypher."""
