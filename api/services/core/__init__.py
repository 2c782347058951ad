"""What all services share: the workspace, the cache, jobs and look-ups."""
