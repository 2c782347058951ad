"""The parts of records that linking, calculation and search read in bulk."""
