"""ILCD's four distributions, in and out."""

import math

from cradlegraph.graph_model.records.uncertainty import Distribution, Statistics, Uncertainty
from cradlegraph.loaders.common import values
from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.vocabulary import OPENLCA
from cradlegraph.loaders.xml.node import Node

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
    """As ILCD's Perc, with five digits of which three may be decimals. Empty if too large."""
    if not abs(number) <= _LARGEST_PERCENTAGE:
        return ""
    return f"{number:.{min(3, 5 - len(str(int(abs(number)))))}f}"


def statement(spread: Uncertainty | None, amount: float, bounds: tuple[str, str]) -> dict[str, str]:
    """The elements that say as much of a distribution as ILCD can."""
    if spread is None or spread.fault() or spread.distribution not in NAMES:
        return {}
    said = {TYPE: NAMES[spread.distribution]}
    if spread.distribution is Distribution.LOGNORMAL:
        said[DEVIATION] = percentage(math.exp(min(2 * (spread.sigma or 0), 100)))
    elif spread.distribution is Distribution.NORMAL:
        said[DEVIATION] = percentage(200 * (spread.sd or 0) / abs(amount)) if amount else ""
    else:
        said |= {bounds[0]: repr(spread.minimum), bounds[1]: repr(spread.maximum)}
    return said if all(said.values()) else {}


def take_statement(node: Node, said: dict[str, str]) -> bool:
    """Whether the node still says just that, in which case it is marked as read."""
    if not said:
        return node.child(TYPE).peek_content() in ("", "undefined")
    for name, wanted in said.items():
        found = node.child(name).peek_content()
        one, other = values.number(found), values.number(wanted)
        if found != wanted and not (one and other and math.isclose(one, other, rel_tol=1e-9)):
            return False
    for name in said:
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
    """The deviation also stays an extra. openLCA puts the GSD or the SD itself there."""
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
        spread = Uncertainty(kind, sigma=sigma)
    elif kind is Distribution.NORMAL:
        sd = deviation if openlca or deviation is None else deviation * abs(amount) / 200
        spread = Uncertainty(kind, sd=sd)
    else:
        low, high = (values.number(node.child(name).peek_content()) for name in bounds)
        mode = values.number(node.peek(MODE)) if node.peek(MODE) else amount
        is_peaked = kind is Distribution.TRIANGULAR
        spread = Uncertainty(kind, minimum=low, mode=mode if is_peaked else None, maximum=high)
    if not node.log.accepts(spread, subject):
        return None
    node.discard(MODE)
    for name in (TYPE,) if spread.minimum is None else (TYPE, *bounds):
        node.child(name).content()
    if spread.minimum is None and not openlca:
        node.log.warn(
            "uncertainty_reading",
            f"{DEVIATION} has no agreed meaning. It was read as the squared geometric standard "
            "deviation of a lognormal amount, and as two standard deviations in percent of a "
            "normal one.",
            "Before a simulation, check that the publisher meant that.",
        )
    return spread


def read_range(node: Node) -> Statistics | None:
    """A minimum and maximum that no distribution has taken."""
    low, high = (texts.number(node, name) for name in AMOUNTS)
    return None if low is None and high is None else Statistics(minimum=low, maximum=high)
