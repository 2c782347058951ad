"""Two releases, whose scores are worked out beside them."""

import pytest

from cradlegraph.api.services.admin import accounts
from cradlegraph.api.services.history.releases import compare_release_scores
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.access import ANONYMOUS, Visibility

HEADER = "process,type,flow,amount,unit,compartment\n"
CO2 = ',emission,"Carbon dioxide, fossil",{},kg,air\n'.format
EARLIER = f"""plant,product,power,1,kWh,\n{CO2(0.9)}\
mill,product,steel,1,kg,\n,input,power,2,kWh,\n{CO2(1)}\
quarry,product,stone,1,kg,\n{CO2(0.1)}\
well,product,water,1,kg,\n{CO2(0.2)}\
pump,product,lift,1,kg,\n,input,lift,1,kg,\n\
farm,product,hay,1,kg,\n,input,lift,1,kg,\n{CO2(1)}\
kiln,product,lime,1,kg,\n{CO2(1)}"""
# Power: from 0.9 / 3.6 = 0.25 to 0.1 a MJ. Steel: from 1 + 2 * 0.9 = 2.8 to 1 + 7.2 * 0.1 = 1.72.
# Stone only changes its unit. Hay: from 1, which lacks the pump, to 1 + 0.5.
LATER = f"""plant,product,power,1,MJ,\n{CO2(0.1)}\
mill,product,crude steel,1,kg,\n,input,power,2,kWh,\n{CO2(1)}\
quarry,product,stone,1,t,\n{CO2(100)}\
well,product,water,1,m3,\n{CO2(200)}\
pump,product,lift,1,kg,\n{CO2(0.5)}\
farm,product,hay,1,kg,\n,input,lift,1,kg,\n{CO2(1)}\
forge,product,nail,1,kg,\n{CO2(1)}"""


def test_what_changed_and_which_scores_moved(workspace, cli, db, tmp_path):
    names = f"{db}-earlier", db
    for name, rows in zip(names, (EARLIER, LATER), strict=True):
        (path := tmp_path / f"{name}.csv").write_text(HEADER + rows)
        assert cli("import", path, "--db", name).status == 0

    comparison = cli("release", "changes", *names, "--json").json
    assert comparison["counts"] == {"added": 1, "removed": 1, "changed": 5, "unchanged": 1}
    [mill] = [
        item for item in comparison["differences"] if (item["later"] or {}).get("name") == "mill"
    ]
    assert (mill["flows_replaced"], mill["amounts_changed"], mill["exchanges_added"]) == (1, 0, 0)
    changes = cli("release", "changes", *names, "plant", "--json").json["changes"]
    assert ("0.9", "0.1") in [(item["before"], item["after"]) for item in changes]

    scores = compare_release_scores(workspace, workspace.view(), *names)
    moved = [(m.product, m.former_name, m.unit, m.earlier.is_incomplete) for m in scores.moved]
    assert moved == [
        ("power", "", "MJ", False),
        ("crude steel", "steel", "kg", False),
        ("hay", "", "kg", True),
    ]
    figures = [figure for m in scores.moved for figure in (m.earlier.score, m.later.score)]
    assert figures == pytest.approx([0.25, 0.1, 2.8, 1.72, 1, 1.5])
    assert scores.moved[0].change == pytest.approx(-0.6)
    assert scores.unmoved == 1
    assert [item.product for item in scores.uncompared] == ["lift", "water"]
    assert "Incomplete: earlier" in cli("release", "scores", *names).out

    accounts.set_access(workspace, db, Visibility.PUBLIC)
    stranger = workspace.seen_by(ANONYMOUS)
    with pytest.raises(NotFoundError):
        compare_release_scores(stranger, stranger.view(), *names)
