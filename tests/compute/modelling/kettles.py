"""A small economy in which a kg of steel emits 3 kg of CO2, and a kettle 7."""

from tests.ecospold import emits, makes, process, uses

GRID = process("grid", makes("power", 1, "MJ"), emits("CO2", 0.2))
WIND = process("wind", makes("wind power", 1, "MJ"), emits("CO2", 0.01))
STEEL = process("steelworks", makes("steel", 1), uses("power", 10, "MJ"), emits("CO2", 1))
KETTLE = process("factory", makes("kettle", 1, "item"), uses("steel", 2), uses("power", 5, "MJ"))

LIFE = """name = "tea"
    parameters = [{name = "years", value = 4}, {name = "boils", formula = "years * 250"}]
    functional_unit = {name = "hot water for four years"}
    reference_flows = [{process = "factory", stage = "manufacture"},
        {process = "grid", formula = "boils * 0.1", unit = "kWh", stage = "use"}]
    stages = [{process = "steelworks", stage = "extraction"}]
    """
