"""All the Cypher."""

import sys

# The driver imports pandas wherever it is installed, for conversions that we never use. That
# would add a second to every command.
if "pandas" not in sys.modules:
    sys.modules["pandas"] = None  # type: ignore[assignment]
    try:
        import neo4j  # noqa: F401
    finally:
        del sys.modules["pandas"]
