"""The formulas of SimaPro, openLCA and EcoSpold 2: parsed to a tree, and evaluated in scopes."""
