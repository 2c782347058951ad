"""A row's price, which is for one of its units, as the cost of its whole exchange."""

import math

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Cost, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.loaders.spreadsheet.rows import SheetRow

_PRICE = "price"


def with_price(
    notes: ExchangeDocumentation, row: SheetRow, amount: float | None
) -> ExchangeDocumentation:
    price, currency = row.number("price"), row.text("currency")
    if price is None:
        return notes
    if not amount:  # A cost of nothing would lose the price, which a scenario's amount needs.
        return replace(notes, properties=(Property(_PRICE, price, currency),))
    if not math.isfinite(price * amount):
        raise row.fault("price", "times the amount, it is no finite number", "Correct it.")
    return replace(notes, cost=Cost(price * amount, currency))


def split_price(exchange: Exchange) -> tuple[dict[str, str | float], ExchangeDocumentation]:
    """The cells of its price, and the documentation that they do not hold."""
    notes = exchange.documentation
    if (cost := notes.cost) and cost.amount is not None and exchange.amount:
        # Without the last digit, which the division may have spoilt.
        price = float(f"{cost.amount / exchange.amount:.15g}")
        rest = notes if cost.formula else replace(notes, cost=None)
        return {"price": price, "currency": cost.currency}, rest
    for own in () if exchange.amount else notes.properties:
        if own.amount is not None and notes.properties == (Property(_PRICE, own.amount, own.unit),):
            return {"price": own.amount, "currency": own.unit}, replace(notes, properties=())
    return {}, notes
