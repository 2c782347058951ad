"""What people touch: services, GraphQL, the command line and HTTP."""
