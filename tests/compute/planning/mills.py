"""An openLCA export with global parameters, a product system and a weighting set."""

from tests.loaders.jsonld import packages


def write_mill(folder):
    """A mill that emits `rate` + `loss` kg, of which `loss` is its own and `rate` is 2 * `base`."""

    def parameter(name, value, formula="", **more):
        about = {"value": value, "formula": formula, "isInputParameter": not formula}
        return packages.entity("Parameter", name, **about, **more)

    mill = packages.process(
        "mill",
        "steel",
        packages.exchange("co2", 7.0, amountFormula="rate + loss"),
        parameters=[parameter("loss", 1.0, parameterScope="PROCESS_SCOPE")],
    )
    system = packages.entity(
        "ProductSystem",
        "study",
        refProcess=packages.ref("mill"),
        targetAmount=2.0,
        targetUnit=packages.ref("u-t"),
        targetFlowProperty=packages.ref("mass"),
        processes=[packages.ref("mill")],
        parameterRedefs=[
            {"name": "base", "value": 10.0},
            {"name": "loss", "value": 4.0, "context": packages.ref("mill")},
        ],
    )
    category = packages.entity(
        "ImpactCategory",
        "warming",
        impactFactors=[{"flow": packages.ref("co2"), "value": 1.0}],
    )
    weights = {"impactCategory": packages.ref("warming"), "normalisationFactor": 14.0}
    method = packages.entity(
        "ImpactMethod",
        "method",
        impactCategories=[packages.ref("warming")],
        nwSets=[{"name": "per head", "factors": [weights | {"weightingFactor": 3.0}]}],
    )
    shared = [parameter("base", 3.0), parameter("rate", 6.0, "2 * base"), parameter("loss", 100.0)]
    return packages.folder(folder, mill, system, category, method, *shared)
