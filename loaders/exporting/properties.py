"""The properties of an exchange, once its amount is in another unit."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.parameter import Property


def per(properties: tuple[Property, ...], factor: float) -> tuple[Property, ...]:
    """For a unit in which amounts are `factor` times as large."""
    if factor == 1:
        return properties
    return tuple(
        replace(
            p,
            amount=p.amount and p.amount / factor,
            formula=p.formula and f"({p.formula})/{factor!r}",
            uncertainty=p.uncertainty and p.uncertainty.scaled(1 / factor),
        )
        for p in properties
    )
