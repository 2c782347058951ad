"""Formats that describe a flow afresh in every exchange do not always say the same of it."""

from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.record import Extra, filled


class FlowAccounts:
    """A database holds one account of each flow. What contradicts it stays with the exchange."""

    def __init__(self) -> None:
        self._first: dict[str, Flow] = {}

    def differences(self, flow: Flow) -> tuple[Extra, ...]:
        """What this account says that the earlier ones, which prevail, do not."""
        first = self._first[flow.key] = filled(self._first.get(flow.key, flow), flow)
        if first is flow:
            return ()
        known = set(_statements(first))
        return tuple(Extra(f"flow/{e.path}", e.value) for e in _statements(flow) if e not in known)


def _statements(flow: Flow) -> list[Extra]:
    said = [
        Extra("name", flow.name),
        Extra("cas", flow.cas),
        Extra("formula", flow.formula),
        Extra("compartment", "/".join(flow.compartment)),
        *(Extra("synonym", synonym) for synonym in flow.synonyms),
        *(Extra(f"name[@xml:lang='{n.language}']", n.text) for n in flow.local_names),
        *(
            Extra(f"classification[@system='{c.system}']", "/".join(c.path))
            for c in flow.classifications
        ),
        *flow.extras,
    ]
    return [extra for extra in said if extra.value]
