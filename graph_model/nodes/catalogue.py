"""Lists the node classes."""

from cradlegraph.graph_model.nodes import database, inventory, unversioned
from cradlegraph.graph_model.nodes.base import Cradlegraph

NODE_CLASSES: list[type[Cradlegraph]] = [
    node_class
    for module in (database, inventory, unversioned)
    for node_class in vars(module).values()
    if isinstance(node_class, type)
    and issubclass(node_class, Cradlegraph)
    and node_class.__module__ == module.__name__
]
