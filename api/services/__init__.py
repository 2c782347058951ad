"""One function per use case, shared by every surface."""
