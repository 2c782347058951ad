"""Which process supplies each input and treats each waste."""
