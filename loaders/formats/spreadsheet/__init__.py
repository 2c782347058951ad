"""The plain spreadsheet of processes."""
