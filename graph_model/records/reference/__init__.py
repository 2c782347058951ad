"""Records that processes share: flows, units, places, sources and impact methods."""
