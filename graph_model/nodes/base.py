"""The base of every node class, which derives a class's properties from its record."""

from collections.abc import Mapping
from enum import Enum
from types import NoneType, UnionType
from typing import Any, ClassVar, Final, Self, TypeVar, get_args, get_origin

import msgspec
import neomodel
from neomodel import IntegerProperty, StringProperty, StructuredNode, StructuredRel
from neomodel.properties import Property

from ..records.record import Record

T = TypeVar("T")


class BytesProperty(Property[bytes]):
    def inflate(self, value: bytes, *_: object, **__: object) -> bytes:
        return bytes(value)

    deflate = inflate


class JsonProperty(Property[T]):
    """A typed value as JSON text. neomodel's `JSONProperty` would spell it differently."""

    def __init__(self, value_type: type[T], **options: Any) -> None:
        super().__init__(**options)
        self.value_type = value_type

    def inflate(self, value: str, *_: object, **__: object) -> T:
        return msgspec.json.decode(value, type=self.value_type)

    def deflate(self, value: T, *_: object, **__: object) -> str:
        return msgspec.json.encode(value).decode()


_PLAIN_PROPERTIES: dict[type, type[Property[Any]]] = {
    str: StringProperty,
    int: IntegerProperty,
    float: neomodel.FloatProperty,
    bool: neomodel.BooleanProperty,
    bytes: BytesProperty,
}


def _property_for(field_type: Any, *, required: bool) -> Property[Any]:
    if isinstance(field_type, UnionType):
        [stated_type] = set(get_args(field_type)) - {NoneType}
        return _property_for(stated_type, required=False)
    is_list = get_origin(field_type) is tuple
    item_type = get_args(field_type)[0] if is_list else field_type
    if issubclass(item_type, Record):
        return JsonProperty(field_type, required=required)
    if is_list:
        return neomodel.ArrayProperty(required=required)
    return _PLAIN_PROPERTIES[str if issubclass(item_type, Enum) else item_type](required=required)


def attribute_name(field: str) -> str:
    """Returns a record's field as node classes call it, since neomodel reserves `id`."""
    return "id_" if field == "id" else field


class FromRecord:
    """Gives a neomodel class a property for each field of its `record`, except `not_stored`."""

    record: ClassVar[type[Record]]
    not_stored: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        for field in msgspec.structs.fields(cls.record) if "record" in vars(cls) else ():
            if field.name not in cls.not_stored:
                declared = _property_for(field.type, required=field.required)
                declared.name, declared.owner = attribute_name(field.name), cls
                declared.db_property = field.name
                setattr(cls, declared.name, declared)


class Cradlegraph(FromRecord, StructuredNode):
    """Every node has this label, which tells ours from others' on a shared server."""

    # Not neomodel's own flags: they make no composite indexes, and another program's
    # `install_all_labels()` would apply them to every node with a label such as `Process`.
    unique: Final = ("uid",)
    indexed: Final = ("database",)
    indexed_in_database: ClassVar[tuple[str, ...]] = ()  # each together with `database`
    # Long or secret properties, which are read only on request and outlast a save without them.
    deferred: ClassVar[tuple[str, ...]] = ()

    uid = StringProperty(required=True)
    database = StringProperty()

    @classmethod
    def from_stored(cls, properties: Mapping[str, Any]) -> Self:
        """Inflates a map of properties, where `inflate` needs a whole node."""
        present = {name: value for name, value in properties.items() if value is not None}
        node: Self = super(StructuredNode, cls).inflate(present)
        return node

    def to_stored(self) -> dict[str, Any]:
        """Returns the properties as Neo4j holds them, with None for those that are absent."""
        stored: dict[str, Any] = self.deflate(self.__properties__, self)
        return stored


class Revised(Cradlegraph):
    """Part of its database from revision `since`, and no longer from revision `until`."""

    __abstract_node__ = True
    indexed_in_database: ClassVar[tuple[str, ...]] = ("key",)

    key = StringProperty(required=True)
    since = IntegerProperty(required=True)
    until = IntegerProperty()
    changed_in = IntegerProperty()  # where its version began, if that is not `since`


def relationship(
    name: str, target: type[Cradlegraph] | str, model: type[StructuredRel] | None = None
) -> neomodel.RelationshipTo:
    """Declares an outgoing relationship. A target that is defined later needs its dotted name."""
    declared = neomodel.RelationshipTo(target, name)
    # Passed as an argument, it would claim a type such as CONTAINS for the whole Python process.
    declared.definition["model"] = model
    return declared


def stored_properties(declaring: type[Cradlegraph | StructuredRel]) -> dict[str, Property[Any]]:
    """Returns a class's properties by their names in Neo4j."""
    declared = declaring.defined_properties(aliases=False, rels=False)
    return {each.get_db_property_name(name): each for name, each in declared.items()}
