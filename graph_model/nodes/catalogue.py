"""Lists the node classes."""

from . import database, inventory, unversioned
from .base import Cradlegraph

NODE_CLASSES: list[type[Cradlegraph]] = [
    node_class
    for module in (database, inventory, unversioned)
    for node_class in vars(module).values()
    if isinstance(node_class, type)
    and issubclass(node_class, Cradlegraph)
    and node_class.__module__ == module.__name__
]
