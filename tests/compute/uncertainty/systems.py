"""Uncertain systems that are sampled both in memory and through the services."""

from tests.compute.uncertainty.openlca import (
    buys,
    emits,
    lognormal,
    normal,
    parameter,
    process,
    triangular,
    uniform,
    uses,
)

LOOP = (
    parameter("x", 2, normal(0.2)),
    process("power", buys("mine", 0.5, lognormal(0.3)), emits(4, formula="x^2")),
    process("mine", buys("power", 0.4, triangular(0, 0.4, 0.6)), emits(0.1, name="methane")),
)


ROOTED = [parameter("x", 1, uniform(-1, 3))]
# Most of these have samples that fail, each for a cause of its own.
FAILING = (
    process(
        "sound", emits(2, lognormal(0.3)), emits(0.1, name="methane"), uses("ore", 3, normal(1))
    ),
    process("in tonnes", buys("sound", 500, normal(50)), emits(-4, uniform(-5, -3))),
    process("loop", buys("back", 1), buys("sound", 1)),
    process("back", buys("loop", 0.5, uniform(0, 1.25))),
    process("buyer", buys("loop", 1, lognormal(0.1))),
    process("idle loop", buys("idle back", 1)),
    process("idle back", buys("idle loop", 0.5, uniform(0, 1.25))),
    process("idle buyer", buys("idle loop", 1), emits(1, lognormal(0.1))),
    process("own use", buys("own use", 0.5, uniform(0, 2)), emits(1)),
    process("output", emits(1), output=(1, normal(1))),
    process("formula", emits(1, formula="sqrt(x)"), parameters=ROOTED),
    process("unscored", emits(1), uses("ore", 1, formula="sqrt(x)"), parameters=ROOTED),
    process("swinging", buys("credit", 1), emits(1)),
    process("credit", buys("swinging", -2, uniform(-3, -1))),
    process("sacks", emits(100, normal(10))),
    process("hopeless", buys("hopeless", 0.5, uniform(2, 3)), emits(1)),
)
FAILING[1]["exchanges"][0]["unit"] = {"@id": "u-t"}
FAILING[-2]["exchanges"][0]["unit"] = {"@id": "u-sack"}
