"""The GraphQL schema, by topic."""
