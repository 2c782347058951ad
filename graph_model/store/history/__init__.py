"""The earlier versions of records, and each database's log."""
