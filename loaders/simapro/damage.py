"""A damage category is a weighted sum of impact categories, and so has factors of its own."""

import math

from msgspec.structs import replace

from cradlegraph.graph_model.records.impact import Factor, ImpactCategory
from cradlegraph.loaders.problem_log import UnreadableError
from cradlegraph.loaders.simapro.rows import caseless

_Key = tuple[str, str, tuple[str, ...]]


def summed_factors(members: list[tuple[ImpactCategory, float]]) -> tuple[Factor, ...]:
    tables = [(_table(category), weight) for category, weight in members]
    every = {key: factor for table, _ in tables for key, factor in table.items()}
    summed = []
    for key, factor in every.items():
        # A category with no factor for a subcompartment still counts its "(unspecified)" one there.
        whole = (*key[:2], key[2][:1])
        found = [(table.get(key) or table.get(whole), weight) for table, weight in tables]
        value = sum(f.value * (factor.conversion / f.conversion) * w for f, w in found if f)
        summed.append(replace(factor, value=value, comment=""))
    return tuple(summed)


def _table(category: ImpactCategory) -> dict[_Key, Factor]:
    table: dict[_Key, Factor] = {}
    for factor in category.factors:
        path = tuple(map(caseless, factor.compartment))
        first = table.setdefault((caseless(factor.name), factor.reference_unit, path), factor)
        if not math.isclose(first.value / first.conversion, factor.value / factor.conversion):
            raise UnreadableError(
                "bad_method",
                f'"{category.name}" has two different factors for "{factor.name}" in '
                f"{'/'.join(factor.compartment)}, so its damage category has none.",
                "Remove one of them.",
            )
    return table
