"""Tables in CSV and xlsx files, whatever they hold."""
