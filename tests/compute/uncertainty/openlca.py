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


def emits(amount, distribution=None, formula="", name="co2", **more):
    return exchange(name, amount, uncertainty=distribution, amountFormula=formula, **more)


def uses(name, amount, distribution=None, formula="", **more):
    return emits(amount, distribution, formula, name, isInput=True, **more)


def parameter(name, value, distribution=None, formula=""):
    about = {"value": value, "formula": formula, "isInputParameter": not formula}
    return entity("Parameter", name, uncertainty=distribution, **about)


def factor(product, value, formula):
    kind = "PHYSICAL_ALLOCATION"
    return {"allocationType": kind, "product": ref(product), "value": value, "formula": formula}


def process(name, *exchanges, output=(1.0,), **more):
    """`output` is the product's amount, and perhaps its distribution."""
    dataset = packages.process(name, f"{name} product", *exchanges, **more)
    dataset["exchanges"][0] |= dict(zip(("amount", "uncertainty"), output, strict=False))
    return dataset


def buys(name, *details, **more):
    return uses(f"{name} product", *details, **more)


def write(folder, *entities):
    """CO2 warms by 1, and methane by 30 with a standard deviation of 6."""
    products = [flow(f"{e['@id']} product") for e in entities if e["@type"] == "Process"]
    methane = flow("methane", "ELEMENTARY", "Elementary flows/Emission to air/unspecified")
    factors = [
        {"flow": ref("co2"), "value": 1.0},
        exchange("methane", None, "t", value=30_000.0, uncertainty=normal(6000)),
    ]
    category = entity("ImpactCategory", "warming", refUnit="kg", impactFactors=factors)
    method = entity("ImpactMethod", "Paper", impactCategories=[ref("warming")])
    return packages.folder(folder, *products, methane, category, method, *entities)
