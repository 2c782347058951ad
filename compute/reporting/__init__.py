"""Works out the members of a product system and the flows between them, for its report."""
