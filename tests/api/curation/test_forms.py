"""The form that the editor is built from."""

import pytest

from cradlegraph.api.services.forms import guidance
from cradlegraph.api.services.forms.forms import FieldType, form_for
from cradlegraph.compute.validation.rules import mandatory_fields
from cradlegraph.graph_model.records.curation.fields import is_field
from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES, Profile, RecordKind
from cradlegraph.graph_model.records.record import Record


def fields_of(kind, profile=Profile.GENERAL):
    return {field.path: field for field in form_for(kind, profile).fields}


@pytest.mark.parametrize("kind", RecordKind)
def test_every_field_is_named_by_its_path_and_explained(kind):
    fields = fields_of(kind)
    assert set(RECORD_TYPES[kind].__struct_fields__) <= set(fields)
    for path, field in fields.items():
        assert is_field(RECORD_TYPES[kind], path.replace("[]", "[0]"))
        assert field.label
        assert field.help


@pytest.mark.parametrize("profile", Profile)
def test_whatever_a_profile_needs_can_be_entered(profile):
    for kind in RecordKind:
        required = [
            f.path for f in fields_of(kind, profile).values() if f.is_needed and not f.is_kept
        ]
        assert sorted(required) == sorted(mandatory_fields(profile, kind))


def test_a_field_has_its_choices_terms_and_references():
    fields = fields_of(RecordKind.PROCESS)
    coverage = fields["exchanges[].documentation.technical_coverage"]
    assert coverage.type is FieldType.CHOICE
    assert ("best_case", "Best case") in [
        (option.value, option.label) for option in coverage.choices
    ]
    assert "Gate to gate" in [
        option.value for option in fields["description.technical_scope"].terms
    ]
    assert ("CH", "Switzerland") in [
        (option.value, option.label) for option in fields["location"].terms
    ]
    assert fields["modelling.validations[].validator_ids"].refers_to is RecordKind.ACTOR
    assert (fields["type"].default, fields["is_infrastructure"].default) == ("unit", "false")
    assert fields["description.geography.gis"].type is FieldType.FILE


def test_the_guidance_names_only_fields_that_exist():
    kinds = Record.__subclasses__()
    existing = {name for kind in kinds for name in kind.__struct_fields__}
    existing |= {f"{kind.__name__}.{name}" for kind in kinds for name in kind.__struct_fields__}
    named = {*guidance.READ_ONLY, *guidance.DATES, *guidance.LONG_TEXTS, *guidance.WORDING}
    assert {*named, *guidance.REFERENCES} - existing == set()
