"""An impact method as a table, with one row for each characterisation factor."""
