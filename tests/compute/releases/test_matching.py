from cradlegraph.compute.releases.matching import match_records
from cradlegraph.graph_model.records.curation.releases import ReleasedRecord


def test_matching_makes_no_guess():
    earlier = [
        "k1 a steel CH",
        "k2 b glass CH",
        "k3 c lime CH",
        "k4 7 sand CH",
        "k5 d twin",
        "k6 e twin",
    ]
    later = ["k1 x iron DE", "n2 b float CH", "n3 y Lime CH", "n4 7 clay CH", "n5 z twin"]
    matches = match_records(
        *([ReleasedRecord(*row.split()) for row in side] for side in (earlier, later))
    )
    pairs = [(old.key, new.key, by) for old, new, by in matches.pairs]
    assert pairs == [("k1", "k1", "key"), ("k2", "n2", "id"), ("k3", "n3", "name")]
    assert [record.key for record in (*matches.removed, *matches.added)] == [
        "k4",
        "k5",
        "k6",
        "n4",
        "n5",
    ]
