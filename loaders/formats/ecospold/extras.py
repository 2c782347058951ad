"""Gives a dataset back the attributes that its reader kept without interpreting them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.formats.ecospold.elements import cut
from cradlegraph.loaders.xml.document import Element, local_name

FLAG = "true|false|0|1"
_ATTRIBUTE = re.compile(r"((?:[A-Za-z]+/)*)@(\w+)")


@dataclass(frozen=True)
class Extras:
    """Gives a dataset back the attributes that its reader kept without interpreting them."""

    valid: Mapping[str, str]
    """The values that the schema admits, as patterns under `element/@attribute`."""
    superseded: str
    """A pattern for the paths that describe the old file, or that every export writes anew."""
    losses: Losses

    def restore(self, element: Element | None, extras: Iterable[Extra], owner: str) -> None:
        """Sets the extras that fit the element, if there is one, and reports the others."""
        for extra in extras:
            is_restored = element is not None and self._set(element, extra)
            if not (is_restored or re.search(self.superseded, extra.path)):
                what = "Details of the source files that Cradlegraph kept as extras are left out."
                self.losses.add(what, f"{extra.path} of {owner}")

    def _set(self, element: Element, extra: Extra) -> bool:
        if not (match := _ATTRIBUTE.fullmatch(extra.path)):
            return False
        target = element.find("".join(f"{{*}}{s}/" for s in match[1].split("/") if s) + ".")
        if target is None:
            return False
        pattern = self.valid.get(f"{local_name(target)}/@{match[2]}")
        if pattern and re.fullmatch(pattern, cut(extra.value), re.ASCII | re.DOTALL):
            target.set(match[2], cut(extra.value))
        return target.get(match[2]) == extra.value
