"""Commands that enter, check, review and version records."""
