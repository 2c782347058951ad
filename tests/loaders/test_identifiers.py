"""Derived identifiers are permanent. Each recipe is spelled out here, so that none can drift."""

import uuid
import zipfile

import pytest

from cradlegraph.graph_model.records.documentation import Administration, Modelling
from cradlegraph.graph_model.records.nomenclatures import ExportFormat, Format
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.registry import writer_of
from tests.loaders.ecospold.documents import dataset1, exchange1, file1, tag
from tests.loaders.readings import read_text

NAMESPACE = uuid.UUID("6b0f0f0e-3c1d-5a56-9d53-6c7a1f6c0a11")


def derived(parts):
    return str(uuid.uuid5(NAMESPACE, parts.replace("|", "\x1f")))


def ids(process):
    return [process.key, *(exchange.flow.id for exchange in process.exchanges)]


def test_ecospold1(tmp_path):
    gas = exchange1("Ozone", 1, "out4", number=2, category="air", subCategory="high", unit="g")
    source = tag("source", number=1, firstAuthor="A", additionalAuthors="B", year=2001)
    meta = tag("modellingAndValidation", source)
    process = read_text(tmp_path, file1(dataset1(exchange1("Steel"), gas, meta=meta))).record
    recipes = ("1|steel|CH|kg|false", "steel|kg", "Ozone|air|high|kg|output")
    assert ids(process) == [*map(derived, recipes)]
    assert process.modelling.source_ids == (derived("source|authors=A|authors=B|year=2001"),)


def test_simapro(tmp_path):
    lines = (
        *("{SimaPro 9}", "{CSV separator: Semicolon}", "", "Process", ""),
        *("Process identifier", "P1", "", "Products", "Steel;kg;1;100", ""),
        *("Emissions to air", "Ozone;high. pop.;g;1", "", "End"),
    )
    steel = derived("simapro|product|steel|kg")
    expected = [derived(f"P1|{steel}"), steel, derived("simapro|ozone|air|high. pop.|kg")]
    assert ids(read_text(tmp_path, "\n".join(lines), "a.csv").record) == expected


def test_spreadsheet(tmp_path):
    table = (
        "process,location,type,flow,amount,unit,compartment\n"
        "Mill,DE,product,Steel,1,kg,\n,,emission,Ozone,1,g,Air\n"
    )
    recipes = ("mill|de", "product|steel|", "elementary|ozone|output|air")
    expected = [derived(f"spreadsheet|{recipe}") for recipe in recipes]
    assert ids(read_text(tmp_path, table, "a.csv").record) == expected


@pytest.mark.parametrize("target", ["ecospold2", "ilcd", "jsonld"])
def test_an_id_that_is_no_uuid_gets_the_same_one_in_every_format(tmp_path, target):
    credits = {"modelling": Modelling(source_ids=("s1",))}
    credits["administration"] = Administration(generator_ids=("a1",))
    process = Process(derived("p"), derived("p"), "mill", Format.NATIVE, **credits)
    collection = Collection(
        "db",
        lambda: iter([process]),
        sources={"s1": Source("s1", "Report")},
        actors={"a1": Actor("a1", "Institute")},
        categories=[ImpactCategory("Paper", "warming", "kg", (Factor(1, derived("f")),), "7")],
    )
    writer_of(ExportFormat(target))(collection, tmp_path / "a.zip", Losses())
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        text = b"".join(map(archive.read, archive.namelist())).decode()
    of_methods = () if target == "ecospold2" else ("|method|Paper", "7|category|Paper|warming")
    assert [
        identity
        for identity in ("s1", "a1", *of_methods)
        if derived(f"export|{identity}") not in text
    ] == []
