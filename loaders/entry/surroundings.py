"""What must be known of a database to make a record of an entry."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.parameter import Parameter


@dataclass(frozen=True)
class Surroundings:
    flows: Callable[[Collection[str], Collection[str]], list[Flow]]  # by id or name, nearest first
    parameters: Sequence[Parameter] = ()
