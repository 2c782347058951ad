"""How far data can be trusted: levels, pedigrees and due dates."""
