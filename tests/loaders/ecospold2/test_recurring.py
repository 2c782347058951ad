"""An exchange that resembles an earlier one is read just as it would be by itself."""

import pytest
from lxml import etree

from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.formats.ecospold2.read.documentation import Mentions
from cradlegraph.loaders.formats.ecospold2.read.exchange_cache import ExchangeCache
from cradlegraph.loaders.formats.ecospold2.read.exchanges import read_exchange
from cradlegraph.loaders.formats.ecospold2.read.flows import INTERMEDIATE, Flows
from cradlegraph.loaders.xml.node import Node

UNCERTAINTY = (
    '<uncertainty><lognormal meanValue="1" mu="0" varianceWithPedigreeUncertainty="0.04"/>'
    '<pedigreeMatrix reliability="2"/></uncertainty>'
)
USUAL = (
    '<intermediateExchange id="e" amount="1" intermediateExchangeId="f" sourceId="s">'
    f"<name>steel</name><unitName>kg</unitName><comment>one</comment>{UNCERTAINTY}"
    "<outputGroup>0</outputGroup></intermediateExchange>"
)
CHANGES = [
    ('id="e"', 'id=" other "'),
    ('id="e"', 'activityLinkId="provider"'),
    ('id="e"', 'note="a > b"'),
    *(('"1"', f'"{amount}"') for amount in ("-1", "0", "1.001", "", "2")),
    ('meanValue="1"', 'meanValue="3"'),
    ('mu="0"', 'mu="3"'),
    ('"0.04"', '"0.09"'),
    ('"0.04"', '"-1"'),
    ('"0.04"', '"100"'),
    ('reliability="2"', 'reliability="3"'),
    ('<pedigreeMatrix reliability="2"/>', "<comment>guessed</comment>"),
    (UNCERTAINTY, ""),
    (UNCERTAINTY, UNCERTAINTY * 2),
    (UNCERTAINTY, f"<property><name>wet mass</name>{UNCERTAINTY}</property>"),
    (">one<", "> two <"),
    (">one<", ">a &amp; b<"),
    (">one<", ">a <b>bold</b> one<"),
    ("<comment>one</comment>", ""),
    ("</comment>", "</comment>stray"),
    ("<outputGroup>", "<comment>more</comment><outputGroup>"),
    (">0<", ">2<"),
    (">kg<", ">heaps<"),
    ('sourceId="s"', 'sourceId="t"'),
]


@pytest.mark.parametrize("first", CHANGES)
def test_the_short_cut_agrees_with_reading_in_full(first: tuple[str, str]) -> None:
    flows, cache = Flows(), ExchangeCache(Flows())
    for change in [("", ""), *CHANGES] * 2:
        element = etree.fromstring(USUAL.replace(*first).replace(*change))
        log, mentions = ProblemLog("file"), Mentions()
        in_full = read_exchange(Node(element, log), INTERMEDIATE, 0, "activity", flows, mentions)
        cached_log, mentioned = ProblemLog("file"), Mentions()
        assert cache.read(element, 0, "activity", cached_log, mentioned) == in_full
        assert (cached_log.problems(), mentioned.records) == (log.problems(), mentions.records)
