"""Chooses the impact methods of a database from its own and its backgrounds'."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.study.overrides import FlowMapping
from cradlegraph.graph_model.wording import fold
from .characterisation import Methods


@dataclass(frozen=True)
class DatabaseMethods:
    """The impact categories, methods and flow mappings that one database holds itself."""

    categories: Sequence[ImpactCategory] = ()
    methods: Sequence[ImpactMethod] = ()
    mappings: Sequence[FlowMapping] = ()


def nearest_methods(by_database: Iterable[Sequence[ImpactCategory]]) -> list[ImpactCategory]:
    """Returns each category from the first database that has it, the nearest methods first."""
    by_method: dict[str, dict[str, ImpactCategory]] = {}
    for categories in by_database:
        for category in sorted(categories, key=lambda c: c.method):
            by_method.setdefault(category.method, {}).setdefault(category.name, category)
    return [by_name[name] for by_name in by_method.values() for name in sorted(by_name)]


def assemble_methods(databases: Sequence[DatabaseMethods]) -> Methods:
    """Combines the methods of a database and its backgrounds, nearest first, and a built-in one."""
    categories = nearest_methods(database.categories for database in databases)
    mappings = [mapping for database in reversed(databases) for mapping in database.mappings]
    weighting = [method for method in weighted_methods(databases) if method.weighting_sets]
    return Methods(categories, mappings, weighting).with_built_in()


def weighted_methods(databases: Sequence[DatabaseMethods]) -> list[ImpactMethod]:
    """Returns each method with its weighting sets, each from the first database that has it.

    A set is left out if a category that it weights is hidden by one in another unit.
    """
    methods: dict[str, ImpactMethod] = {}
    units: dict[str, str] = {}
    for database in databases:
        in_other_unit = {
            (category.method, category.name)
            for category in database.categories
            if units.setdefault(category.key, fold(category.unit)) != fold(category.unit)
        }
        for method in database.methods:
            nearest = methods.get(method.name, replace(method, weighting_sets=()))
            taken = {scheme.name for scheme in nearest.weighting_sets}
            sets = (
                scheme
                for scheme in method.weighting_sets
                if scheme.name not in taken
                and in_other_unit.isdisjoint((method.name, w.category) for w in scheme.weights)
            )
            methods[method.name] = replace(nearest, weighting_sets=(*nearest.weighting_sets, *sets))
    return list(methods.values())
