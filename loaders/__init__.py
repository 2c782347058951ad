"""Files to records and back, and the linking of records."""
