"""Cradlegraph: a life cycle inventory database and supply-chain explorer on Neo4j."""
