"""What every writer starts from."""
