"""Records of a study: scenarios, product systems, averages and stored results."""
