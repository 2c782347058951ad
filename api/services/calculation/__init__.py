"""Results, analyses and uncertainty, from a database's solved model."""
