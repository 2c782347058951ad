"""What every node has in common."""

from neomodel import IntegerProperty, StringProperty, StructuredNode
from neomodel.properties import Property


class BytesProperty(Property[bytes]):
    def inflate(self, value: bytes, *_: object, **__: object) -> bytes:
        return bytes(value)

    deflate = inflate


class Cradlegraph(StructuredNode):
    """Every node carries this label, which is how we keep to our own on a shared server."""

    uid = StringProperty(unique_index=True, required=True)
    database = StringProperty(index=True)


class Revised(Cradlegraph):
    """Part of its database from revision `since`, and no longer from revision `until`."""

    __abstract_node__ = True

    key = StringProperty(required=True)
    since = IntegerProperty(required=True)
    until = IntegerProperty()
    changed_in = IntegerProperty()  # where its version began, if that is not `since`
