"""What the writers of EcoSpold 1 and 2 share, and the supplement that both readers take back."""
