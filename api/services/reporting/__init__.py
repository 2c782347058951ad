"""The study report of a product system, as one HTML file."""
