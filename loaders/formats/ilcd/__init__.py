"""ILCD 1.1, with the ILCD+EPD and openLCA extensions."""
