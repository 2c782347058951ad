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


def write_outdated_press(folder):
    """A press whose every stored amount, share, cost and factor differs from its formula."""

    def parameter(name, value, formula=""):
        return {"name": name, "value": value, "formula": formula, "isInputParameter": not formula}

    def share(product, formula, **more):
        about = {"allocationType": "PHYSICAL_ALLOCATION", "formula": formula}
        return {"product": packages.ref(product), **about, **more}

    press = packages.process(
        "press",
        "steel",
        packages.exchange("offcut", 0.0, amountFormula="base"),
        packages.exchange("co2", 1.0, amountFormula="rate"),
        parameters=[parameter("rate", 1.0, "4 * base"), parameter("part", 0.75)],
        defaultAllocationMethod="PHYSICAL_ALLOCATION",
        allocationFactors=[share("steel", "part", value=0.5), share("offcut", "1 - part")],
    )
    press["exchanges"][0] |= {"amountFormula": "2", "costValue": 1.0, "costFormula": "10 * base"}
    bought = packages.exchange("offcut", 1.0, isInput=True)
    category = packages.entity(
        "ImpactCategory",
        "warming",
        impactFactors=[{"flow": packages.ref("co2"), "value": 1.0, "formula": "base + more"}],
        parameters=[parameter("more", 2.0)],
    )
    return packages.folder(
        folder,
        *(packages.flow(name) for name in ("offcut", "tray")),
        press,
        packages.process("buyer", "tray", bought),
        category,
        packages.entity("Parameter", "base", value=3.0, isInputParameter=True),
    )
