"""What EcoSpold 1 and 2 share, with the supplement that their writers add."""
