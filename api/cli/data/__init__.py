"""Commands that import, link, search and export databases."""
