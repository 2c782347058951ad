"""How far data can be trusted: levels, pedigrees, averages and due dates."""
