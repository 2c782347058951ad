"""A cache for exchanges that repeat an earlier one, but for a few values of their own.

A database repeats a few thousand flows, with their properties, in a million exchanges. Whatever is
not picked out here is compared as XML text, so an unusual exchange is simply read in full.
"""

import re
from collections.abc import Hashable
from typing import NamedTuple

from lxml import etree
from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.uncertainty import Pedigree, Uncertainty
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.xml.document import Element, local_name
from cradlegraph.loaders.xml.node import Node
from .documentation import Mentions
from .exchanges import read_exchange
from .flows import Flows
from .uncertainty import is_logarithm, read_if_complete

# For lxml's own output, in which "<" and ">" are always markup.
_PARTS = re.compile(
    r"""(?P<namespaces><[^ >]++(?:[ ]xmlns[^=]*+="[^"]*+")*+)[^>]*+>\s*+
    (?P<names>(?:<(?:name|unitName)[^>]*+(?<!/)>[^<]*+</[^>]++>\s*+)*+)
    (?:<comment(?:[ ]xml:lang="[^"]*+")?>(?P<comment>[^<&]*+)</comment>\s*+)?
    (?:<uncertainty>\s*+<lognormal[ ]meanValue="(?P<mean>[^"]*+)"[ ]mu="(?P<mu>[^"]*+)"
        (?P<spread>(?:[^<]++|<(?!/?uncertainty))*+)</uncertainty>)?
    (?P<rest>.*)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_MAX_CHARACTERS = 40_000_000


class _Template(NamedTuple):
    exchange: Exchange
    mentions: Mentions


class ExchangeCache:
    """The exchanges of one import."""

    def __init__(self, flows: Flows) -> None:
        self._flows = flows
        self._templates: dict[Hashable, _Template] = {}
        self._distributions: dict[str, tuple[Uncertainty, Pedigree | None] | None] = {}
        self._characters = 0

    def read(
        self, element: Element, position: int, activity_id: str, log: ProblemLog, mentions: Mentions
    ) -> Exchange:
        parts = _PARTS.match(etree.tostring(element, encoding="unicode", with_tail=False))
        assert parts
        namespaces, names, comment, mean, mu, lognormal, rest = parts.groups()
        attributes = dict(element.items())
        amount = values.number(attributes.pop("amount", ""))
        id = attributes.pop("id", "").strip()
        provider_id = attributes.pop("activityLinkId", "").strip()
        distribution = None
        if lognormal and values.number(mean) == amount and is_logarithm(values.number(mu), amount):
            distribution = self._read_distribution(lognormal, element, amount)
        key = None
        if amount is not None and (distribution or lognormal is None):
            decides_role = (amount < 0, amount == 0, provider_id in ("", activity_id))
            picked_out = (comment is None, lognormal is None)
            key = (namespaces, names, rest, decides_role, picked_out, *attributes.items())

        if template := self._templates.get(key):
            exchange, mentioned = template
            uncertainty, documentation = exchange.uncertainty, exchange.documentation
            if distribution:
                uncertainty, pedigree = distribution
                if pedigree is not documentation.pedigree:
                    documentation = replace(documentation, pedigree=pedigree)
            exchange = replace(
                exchange,
                amount=amount,
                id=id,
                provider_id=provider_id,
                uncertainty=uncertainty,
                comment=exchange.comment if comment is None else comment.strip(),
                documentation=documentation,
            )
        else:
            node, kind, mentioned = Node(element, log), local_name(element), Mentions()
            has_more = (comment is not None and len(node.peek_elements("comment")) > 1) or (
                lognormal is not None and len(node.peek_elements("uncertainty")) > 1
            )
            exchange = read_exchange(node, kind, position, activity_id, self._flows, mentioned)
            # A fault has to be reported wherever it occurs, so it never becomes a model.
            if key and not has_more and not log.problems():
                self._make_room(len(parts.string))
                self._templates[key] = _Template(exchange, mentioned)
        if mentioned.records:
            mentions.records.update(mentioned.records)
        return exchange

    def _read_distribution(
        self, text: str, exchange: Element, amount: float | None
    ) -> tuple[Uncertainty, Pedigree | None] | None:
        if text not in self._distributions:
            self._make_room(len(text))
            element = next(exchange.iterchildren("{*}uncertainty"))
            self._distributions[text] = read_if_complete(element, amount)
        return self._distributions[text]

    def _make_room(self, characters: int) -> None:
        self._characters += characters
        if self._characters > _MAX_CHARACTERS:
            self._templates.clear()
            self._distributions.clear()
            self._characters = characters
