"""Chooses the impact methods of a database from its own and its backgrounds'."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.study.overrides import FlowMapping
from .characterisation import Methods


@dataclass(frozen=True)
class DatabaseMethods:
    """The impact categories, methods and flow mappings that one database holds itself."""

    categories: Sequence[ImpactCategory] = ()
    methods: Sequence[ImpactMethod] = ()
    mappings: Sequence[FlowMapping] = ()


def nearest_methods(by_database: Iterable[Sequence[ImpactCategory]]) -> list[ImpactCategory]:
    """Returns each method's categories from the first database that has a method of that name."""
    nearest: list[ImpactCategory] = []
    for categories in by_database:
        taken = {category.method for category in nearest}
        nearest += sorted(
            (c for c in categories if c.method not in taken), key=lambda c: (c.method, c.name)
        )
    return nearest


def assemble_methods(databases: Sequence[DatabaseMethods]) -> Methods:
    """Combines the methods of a database and its backgrounds, nearest first, and the built-in one.

    A method's weighting sets come from the database that gives its categories.
    """
    weighting: list[ImpactMethod] = []
    taken: set[str] = set()
    for database in databases:
        names = {category.method for category in database.categories} - taken
        weighting += [m for m in database.methods if m.weighting_sets and m.name in names]
        taken |= names
    categories = nearest_methods(database.categories for database in databases)
    mappings = [mapping for database in reversed(databases) for mapping in database.mappings]
    return Methods(categories, mappings, weighting).with_built_in()
