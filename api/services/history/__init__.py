"""Reading, restoring and purging versions, and comparing releases."""
