"""A chain with a loop, a waste and a cut-off, to roll up."""

from tests.ecospold import emits, makes, process, uses

GRID = process("grid", makes("power", 1, "MJ"), emits("CO2", 0.2), uses("steel", 0.01))
STEEL = process("steelworks", makes("steel", 1), uses("power", 10, "MJ"), emits("CO2", 1))
TREATMENT = process("landfill", makes("slag", -1), emits("methane", 0.01))
KETTLE = process(
    "factory", makes("kettle", 1, "item"), uses("steel", 2), uses("slag", -3), uses("paint", 0.1)
)
CHAIN = (GRID, STEEL, TREATMENT, KETTLE)
# steel = 1 + 10 power, and power = 0.2 + 0.01 steel.
WHOLE = 2 * 3 / 0.9 + 0.9
