"""XML for every format that uses it: read safely, leniently and whole, and written validly."""
