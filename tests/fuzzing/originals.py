"""A valid file for each reader, with as many of its features as fit in a small one."""

import gzip
import tempfile
from functools import cache
from pathlib import Path

from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    ImpactMethod,
    Weight,
    WeightingSet,
)
from cradlegraph.loaders.demo.source import FOLDER
from cradlegraph.loaders.exporting.collection import Collection, Losses, Provider
from cradlegraph.loaders.formats.spreadsheet.template import csv_template
from cradlegraph.loaders.registry import writer_of
from tests.loaders.ecospold import exports as records
from tests.loaders.ecospold.documents import named
from tests.loaders.simapro import exports as simapro
from tests.loaders.test_archives import PACKERS

_DUST = Factor(2.0, records.DUST.id, "dust", "7440-44-0", ("air",), "kg", "kg")
_WEIGHTS = WeightingSet("World", "Pt", (Weight("Haze", 4.0, 0.5),))


def _exported(target):
    processes = (records.KILN, records.MINE, records.DUMP)
    collection = Collection(
        "db",
        lambda: iter(processes),
        {p.id: Provider(p.name, p.location, p.is_infrastructure, True) for p in processes},
        list({e.flow.id: e.flow for p in processes for e in p.exchanges}.values()),
        methods=[ImpactMethod("Eco", weighting_sets=(_WEIGHTS,))],
        categories=[ImpactCategory("Eco", "Haze", "kg", (_DUST,))],
        **records.SHARED,
    )
    with tempfile.TemporaryDirectory() as folder:
        writer_of(ExportFormat(target))(collection, path := Path(folder) / "export.zip", Losses())
        return path.read_bytes()


def _simapro():
    return simapro.export(
        simapro.process(
            *("Category type|material", "Process identifier|Lab01", "Date|01/02/2024"),
            "Avoided products|Wax;kg;2;Normal;3;0;0",
            "Resources|Ore;in ground;sack;need*2;Lognormal;4;0;0;(1,2,3,4,5,na)",
            "Emissions to air|Lead;indoor;g;8;Triangle;0;1;9",
            "Waste to treatment|Tip;kg;1;Uniform;0;0.5;2",
            "Input parameters|loss;0.5;Uniform;0;0.25;1;No;spilt",
            "Calculated parameters|need;loss+twice;what it takes",
            "Literature references|Oil;page 4",
            product="Steel;kg;1;rate;Steel;Metals|Slag;kg;2;100-rate;not defined;Metals",
        ),
        simapro.treatment("Tip", "Emissions to water|Lead;river;kg;9"),
        simapro.scenario("Separated waste|Tip;Steel;rate", "Remaining waste|Tip;;100"),
        simapro.stage("assembly", "Cart", "Materials/assemblies|Steel;kg;4"),
        simapro.stage("life cycle", "Life", "Assembly|Cart;p;2", "Waste/Disposal scenario|Bin;;"),
        simapro.method(
            "Impact category|Toxic;CTU",
            "Substances|Air;(unspecified);Lead;007439-92-1;2;kg|Air;indoor;Lead;;5;g",
            *("Damage category|Health;DALY", "Impact categories|Toxic;10"),
            *("Normalization-Weighting set|World", "Normalization|Health;0.25"),
            "Weighting|Health;400",
        ),
        simapro.block("Literature reference", "Name|Oil", "Description|A book\x7fYear: 2007"),
        simapro.listing("Units|sack;Mass;25;kg"),
        simapro.listing("Airborne emissions|Lead;kg;007439-92-1;Formula: Pb"),
        simapro.listing("Project Input parameters|rate;60;Undefined;0;0;0;No"),
        simapro.listing("Database Calculated parameters|twice;2*3"),
    )


_EXPORTS = ("ecospold1", "ecospold2", "ilcd", "jsonld", "xlsx")
_OTHERS = {
    "simapro": _simapro,
    "spreadsheet": csv_template,
    "method": (FOLDER / "method.csv").read_bytes,
}
FORMATS = (*_EXPORTS, *_OTHERS)
ARCHIVES = (*PACKERS, "gz")


@cache
def original(kind):
    if kind in ARCHIVES:
        content = named("a").encode()
        return (
            PACKERS[kind]({"top/a.xml": content, "b": b""})
            if kind != "gz"
            else gzip.compress(content)
        )
    return _exported(kind) if kind in _EXPORTS else _OTHERS[kind]()


PINS = b"process,flow,provider,product\nkiln,coal,mine,coal\n,slag,dump,\n"
MAPPINGS = b"name;compartment;to_name;to_unit;conversion\ndust;air;soot;kg;0,5\nash;;soot;g;2\n"
SCENARIO = b"""name = "greener"
[[choices.swaps]]
flow = "coal"
provider = "mine"
[[choices.amounts]]
process = "kiln"
flow = "coal"
amount = 80
exchange = 4
[[choices.allocations]]
method = "economic"
values = [{product = "lime", value = 0.5}]
[[choices.recycling]]
process = "kiln"
method = "open_loop"
further_uses = [{name = "fill", share = 0.25}]
"""
SYSTEM = b"""{"name": "yard", "members": ["kiln"], "depth": 2,
"parameters": [{"name": "watts", "value": 9}],
"functional_unit": {"name": "lit", "requirements": [{"name": "light", "amount": 3, "unit": "lx"}]},
"reference_flows": [{"process": "kiln", "formula": "3 * watts", "unit": "kg"}]}"""
CHOICES = b"""{"swaps": [{"flow": "coal", "provider": "mine"}],
"allocations": [{"method": "ECONOMIC", "values": [{"product": "lime", "value": 0.5}]}],
"recycling": [{"process": "kiln", "method": "OPEN_LOOP", "furtherUses": [{"share": 1}]}]}"""
