"""Files, folders and archives as one sequence of files."""
