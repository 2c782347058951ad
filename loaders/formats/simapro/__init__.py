"""SimaPro CSV: processes, product stages and methods."""
