"""ILCD's four distributions, in and out."""

import math

from cradlegraph.graph_model.records.uncertainty import Distribution, Statistics, Uncertainty
from cradlegraph.loaders.common import values
from cradlegraph.loaders.xml.node import Node
from . import texts
from .vocabulary import OPENLCA

TYPE = "uncertaintyDistributionType"
DEVIATION = "relativeStandardDeviation95In"
MODE = f"{OPENLCA}mostLikelyValue"
AMOUNTS = ("minimumAmount", "maximumAmount")
VALUES = ("minimumValue", "maximumValue")
NAMES = {
    Distribution.LOGNORMAL: "log-normal",
    Distribution.NORMAL: "normal",
    Distribution.TRIANGULAR: "triangular",
    Distribution.UNIFORM: "uniform",
}
_DISTRIBUTIONS = {name.replace("-", ""): kind for kind, name in NAMES.items()}
_LARGEST_PERCENTAGE = 99_999


def percentage(number: float) -> str:
    """Formats ILCD's Perc: five digits, of which three may be decimals. Empty if too large."""
    if not abs(number) <= _LARGEST_PERCENTAGE:
        return ""
    return f"{number:.{min(3, 5 - len(str(int(abs(number)))))}f}"


def distribution_elements(
    uncertainty: Uncertainty | None, amount: float, bounds: tuple[str, str]
) -> dict[str, str]:
    """Returns the elements that say as much of a distribution as ILCD can."""
    if uncertainty is None or uncertainty.fault() or uncertainty.distribution not in NAMES:
        return {}
    elements = {TYPE: NAMES[uncertainty.distribution]}
    if uncertainty.distribution is Distribution.LOGNORMAL:
        elements[DEVIATION] = percentage(math.exp(min(2 * (uncertainty.sigma or 0), 100)))
    elif uncertainty.distribution is Distribution.NORMAL:
        sd = uncertainty.sd or 0
        elements[DEVIATION] = percentage(200 * sd / abs(amount)) if amount else ""
    else:
        elements |= {bounds[0]: repr(uncertainty.minimum), bounds[1]: repr(uncertainty.maximum)}
    return elements if all(elements.values()) else {}


def take_if_unchanged(node: Node, elements: dict[str, str]) -> bool:
    """Returns whether the node still has just these elements, and if so marks them as read."""
    if not elements:
        return node.child(TYPE).peek_content() in ("", "undefined")
    for name, expected in elements.items():
        actual = node.child(name).peek_content()
        one, other = values.number(actual), values.number(expected)
        if actual != expected and not (one and other and math.isclose(one, other, rel_tol=1e-9)):
            return False
    for name in elements:
        node.child(name).content()
    node.discard(MODE)
    return True


def read_uncertainty(
    node: Node,
    amount: float | None,
    subject: str,
    bounds: tuple[str, str],
    *,
    openlca: bool = False,
) -> Uncertainty | None:
    """Reads the distribution. Its deviation stays an extra too; openLCA's is the GSD or SD."""
    stated = node.child(TYPE).peek_content()
    kind = _DISTRIBUTIONS.get(stated.lower().replace("-", ""))
    if kind is None or amount is None:
        if kind is None and stated.lower() not in ("", "undefined"):
            node.log.count("unreadable_value", f'{TYPE} "{stated[:40]}"')
        return None
    deviation = values.number(node.child(DEVIATION).peek_content())
    if kind is Distribution.LOGNORMAL:
        power = 1 if openlca else 2
        sigma = math.log(deviation) / power if deviation and deviation > 0 else None
        uncertainty = Uncertainty(kind, sigma=sigma)
    elif kind is Distribution.NORMAL:
        sd = deviation if openlca or deviation is None else deviation * abs(amount) / 200
        uncertainty = Uncertainty(kind, sd=sd)
    else:
        low, high = (values.number(node.child(name).peek_content()) for name in bounds)
        mode = values.number(node.peek(MODE)) if node.peek(MODE) else amount
        is_peaked = kind is Distribution.TRIANGULAR
        uncertainty = Uncertainty(kind, minimum=low, mode=mode if is_peaked else None, maximum=high)
    if not node.log.accepts(uncertainty, subject):
        return None
    node.discard(MODE)
    for name in (TYPE,) if uncertainty.minimum is None else (TYPE, *bounds):
        node.child(name).content()
    if uncertainty.minimum is None and not openlca:
        node.log.warn(
            "uncertainty_reading",
            f"{DEVIATION} has no agreed meaning. It was read as the squared geometric standard "
            "deviation of a lognormal amount, and as two standard deviations in percent of a "
            "normal one.",
            "Before a simulation, check that the publisher meant that.",
        )
    return uncertainty


def read_range(node: Node) -> Statistics | None:
    """Reads a minimum and maximum that no distribution has taken."""
    low, high = (texts.number(node, name) for name in AMOUNTS)
    return None if low is None and high is None else Statistics(minimum=low, maximum=high)
