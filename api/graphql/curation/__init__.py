"""The GraphQL side of curation."""
