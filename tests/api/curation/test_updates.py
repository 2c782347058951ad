"""Importing over what is stored: whole or not at all, and with a word on what it displaces."""

import pytest

from tests import ecospold
from tests.ecospold import emits, makes, process, score

HEADER = "process,location,type,flow,amount,unit,compartment,provider\n"
METHOD = "method,category,unit,name,compartment,factor\n"


def kiln(emitted=2, name="Kiln", place="DE", product="lime"):
    emission = f',,emission,"Carbon dioxide, fossil",{emitted},kg,air,'
    return f"{name},{place},product,{product},1,kg,,\n{emission}\n"


def mason(bought=3, provider="", name="Mason"):
    return f"{name},DE,product,{name} work,1,kg,,\n,,input,lime,{bought},kg,,{provider}\n"


@pytest.fixture
def bring(cli, db, tmp_path):
    """Imports a new folder, with a CSV file for each text."""

    def run(*texts, options=(), into=db):
        folder = tmp_path / f"folder-{len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        for number, text in enumerate(texts):
            is_bare = ",product," in text and not text.startswith("process")
            (folder / f"{number}.csv").write_text(HEADER + text if is_bare else text)
        return cli("import", folder, "--db", into, *options)

    return run


@pytest.fixture
def footprint(cli, db):
    return lambda name, database=db: score(
        cli("result", name, "--db", database, "--json").json, "GWP100"
    )


UNSPLIT = HEADER + '"Kiln,DE,product,lime,1,kg,,\n'
UNKNOWN = "a,b\n1,2\n"


@pytest.mark.parametrize("options", [(), ("--replace",)])
@pytest.mark.parametrize(
    "files",
    [
        [kiln("some") + mason(5)],
        [kiln("some") + mason()],
        [kiln("some") + mason(name="Roofer")],
        [kiln(4) + mason() + kiln("some", "Oven")],
        [kiln() + mason() + mason(name="Roofer") + kiln("some", "Oven")],
        [UNSPLIT, mason()],
        [UNKNOWN, mason(5)],
    ],
)
def test_an_update_with_a_fault_changes_nothing(bring, workspace, db, files, options):
    assert bring(kiln() + mason()).status == 0
    refused = bring(*files, options=options)
    assert (refused.status, refused.out) == (1, "")
    assert "Nothing was imported" in refused.err
    assert "0.csv" in refused.err
    assert workspace.view().databases[db].revision == 1


def test_replacing_spares_what_an_unknown_file_may_hold(bring, footprint):
    bring(kiln(), mason())
    assert bring(UNKNOWN, mason(), options=["--replace"]).status == 1
    assert bring(UNKNOWN, mason(name="Roofer"), options=["--replace"]).status == 1
    assert bring(UNKNOWN, kiln(4), mason(), options=["--replace"]).status == 0
    assert footprint("Mason") == 12


def test_what_is_no_update_may_skip_a_fault(bring, footprint):
    faulty = kiln() + mason() + kiln("some", "Oven")
    methods = [f"{METHOD}{m},a,u,Methane,air,1\n{m},b,u,Methane,air,some\n" for m in "MN"]
    other_source = mason(name="Roofer") + mason("some", name="Tiler")
    for files in ([faulty, UNSPLIT], [faulty, UNSPLIT], [faulty, methods[0]], [other_source]):
        assert bring(*files).status == 0
    for files in ([methods[1]], [methods[1]], [faulty]):
        assert bring(*files).status == 0
    assert footprint("Roofer") == 6


def test_a_method_is_updated_whole(bring):
    bring(f"{METHOD}M,a,u,Methane,air,1\nM,b,u,Methane,air,2\n")
    assert bring(f"{METHOD}M,a,u,Methane,air,1\nM,b,u,Methane,air,some\n").status == 1
    weighted = METHOD.replace("\n", ",weight\n") + "M,a,u,Methane,air,1,{}\nM,b,u,Methane,air,2,1\n"
    assert bring(weighted.format(3)).status == 0
    assert bring(weighted.format("some"), options=["--replace"]).status == 1


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_dataset_that_is_now_broken_refuses_the_update(load, cli, db, tmp_path, version):
    mill, shop = process("mill", makes("steel", 1)), process("shop", makes("thing", 1))
    load(mill, version=version)
    broken = process("mill", makes("steel", 1), emits("CO2", "one"))
    folder = ecospold.write(tmp_path / "new", [broken, shop], version, method=False)
    assert cli("import", folder, "--db", db).status == 1
