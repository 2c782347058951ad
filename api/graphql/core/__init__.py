"""What all resolvers share: the request's context, paging, and types made from records."""
