"""Uncertain systems as JSON-LD. Each process makes the product of its own name."""

import math

from tests.loaders.jsonld import packages
from tests.loaders.jsonld.packages import entity, exchange, flow, ref


def lognormal(sigma):
    return {"distributionType": "LOG_NORMAL_DISTRIBUTION", "geomSd": math.exp(sigma)}


def normal(sd):
    return {"distributionType": "NORMAL_DISTRIBUTION", "sd": sd}


def uniform(low, high):
    return {"distributionType": "UNIFORM_DISTRIBUTION", "minimum": low, "maximum": high}


def triangular(low, mode, high):
    return uniform(low, high) | {"distributionType": "TRIANGLE_DISTRIBUTION", "mode": mode}


def emits(amount, spread=None, formula="", name="co2", **more):
    return exchange(name, amount, uncertainty=spread, amountFormula=formula, **more)


def uses(name, amount, spread=None, formula="", **more):
    return emits(amount, spread, formula, name, isInput=True, **more)


def parameter(name, value, spread=None, formula=""):
    about = {"value": value, "formula": formula, "isInputParameter": not formula}
    return entity("Parameter", name, uncertainty=spread, **about)


def factor(product, value, formula):
    kind = "PHYSICAL_ALLOCATION"
    return {"allocationType": kind, "product": ref(product), "value": value, "formula": formula}


def process(name, *exchanges, made=(1.0,), **more):
    own = packages.process(name, f"{name} product", *exchanges, **more)
    own["exchanges"][0] |= dict(zip(("amount", "uncertainty"), made, strict=False))
    return own


def buys(name, *details, **more):
    return uses(f"{name} product", *details, **more)


def write(folder, *entities):
    """CO2 warms by 1, and methane by 30 with a standard deviation of 6."""
    products = [flow(f"{own['@id']} product") for own in entities if own["@type"] == "Process"]
    methane = flow("methane", "ELEMENTARY", "Elementary flows/Emission to air/unspecified")
    factors = [
        {"flow": ref("co2"), "value": 1.0},
        exchange("methane", None, "t", value=30_000.0, uncertainty=normal(6000)),
    ]
    category = entity("ImpactCategory", "warming", refUnit="kg", impactFactors=factors)
    method = entity("ImpactMethod", "Paper", impactCategories=[ref("warming")])
    return packages.folder(folder, *products, methane, category, method, *entities)
