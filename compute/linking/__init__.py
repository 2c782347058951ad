"""Chooses which process supplies each input and treats each waste."""
