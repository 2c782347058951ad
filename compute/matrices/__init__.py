"""Builds the technosphere and biosphere matrices, and the model that holds them."""
