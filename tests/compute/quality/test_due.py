from datetime import date

import pytest

from cradlegraph.compute.quality.ageing import due_for_review
from cradlegraph.graph_model.records.projections.references import ProcessDates, ProcessReference
from cradlegraph.graph_model.records.reference.technology import Technology

TODAY = date(2026, 6, 1)
TECHNOLOGIES = {
    "young": Technology("Young", early_adoption_date="2015"),
    "ending": Technology("Ending", mature_date="1950", phase_out_date="2025-03"),
}


def dated(name="mill", **dates):
    return ProcessDates(ProcessReference(name, name, "", name, "db"), **dates)


def due(*datasets, until=TODAY):
    return due_for_review(list(datasets), TECHNOLOGIES, 5, TODAY, until)


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ({"reviews": ("2010", "2021-06-02")}, None),
        ({"reviews": ("2021-06-01",)}, ("2026-06-01", "interval")),
        ({"reviews": ("2020-02-29",), "last_change": "2026"}, ("2025-02-28", "interval")),
        ({"reviews": ("2090",), "last_change": "2019-05-04T10:00Z"}, ("2024-05-04", "interval")),
        ({"created": "2023", "valid_until": "2024"}, ("2024-12-31", "validity_ended")),
        ({"reviews": ("2025",), "valid_until": "2024"}, None),
        ({"created": "2024", "valid_until": "1899-12-31"}, None),
        ({"created": "2023", "technology_names": ("Young",)}, ("2025-01-01", "young_technology")),
        ({"created": "2024", "technology_names": ("Ending",)}, ("2025-03-01", "phase_changed")),
        ({"reviews": ("2025-04",), "technology_names": ("Ending",)}, None),
        ({}, ("", "undated")),
    ],
)
def test_the_date_and_the_cause(dates, expected):
    assert [(item.due, item.cause) for item in due(dated(**dates))] == [expected] * bool(expected)


def test_the_most_overdue_come_first_and_those_to_come_last():
    overdue = due(
        dated("soon", created="2021-06-11"),
        dated("undated"),
        dated("late", created="2021-05-31"),
        dated("later", created="2020-06-01"),
        until=date(2026, 7, 1),
    )
    expected = [("later", 365), ("late", 1), ("undated", None), ("soon", -10)]
    assert [(item.process.name, item.days_overdue) for item in overdue] == expected
