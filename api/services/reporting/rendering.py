"""Renders a study as HTML that needs nothing else, and runs nothing."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from cradlegraph.api.services.reporting.fields import Describer
from cradlegraph.api.services.reporting.figures import figure, percent, stated
from cradlegraph.api.services.reporting.study import Study
from cradlegraph.graph_model.wording import counted

_PACKAGE = "cradlegraph.api.services.reporting"


@cache
def _style() -> str:
    return (files(_PACKAGE) / "templates" / "report.css").read_text("utf-8")


def content_policy() -> str:
    """Admits the report's own style sheet and embedded pictures, and nothing else."""
    digest = b64encode(sha256(_style().encode()).digest()).decode()
    return (
        f"default-src 'none'; style-src 'sha256-{digest}'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "counted": counted,
        "fields": Describer({}, {}).fields,
        "figure": figure,
        "percent": percent,
        "stated": stated,
        "words": lambda term: term.replace("_", " "),
    }
    return environment


def render_report(study: Study) -> str:
    template = _environment().get_template("report.html")
    return template.render(
        study=study, result=study.result, style=Markup(_style()), policy=content_policy()
    )
