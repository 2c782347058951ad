"""The limits on a query's size and cost."""
