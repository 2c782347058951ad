"""Tables in CSV and xlsx files, and the plain spreadsheet of processes."""
