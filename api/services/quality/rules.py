"""Lists the rules of the automatic checks. It stands apart, so as not to load Neo4j's driver."""

from cradlegraph.compute.validation.checking import RULES
from cradlegraph.compute.validation.rules import Rule
from cradlegraph.graph_model.records.curation.kinds import Profile

__all__ = ["Rule"]


def list_rules(profile: Profile | None) -> list[Rule]:
    return [rule for rule in RULES if profile is None or profile in rule.profiles]
