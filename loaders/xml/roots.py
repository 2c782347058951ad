"""What lies in a file outside its datasets."""

from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.problem_log import UnreadableError
from cradlegraph.loaders.xml.document import Element, local_name


def root_extras(dataset: Element) -> tuple[Extra, ...]:
    """The root's attributes, which each of its datasets keeps."""
    root = dataset.getparent()
    return tuple(
        Extra(f"../@{name}", value.strip())
        for name, value in (() if root is None else root.items())
        if value.strip() and "XMLSchema-instance}" not in name
    )


def stray_element(file: File, element: Element) -> Problem:
    return Problem(
        Severity.WARNING,
        "unknown_element",
        file.name,
        "",
        f"The element <{local_name(element)}> on line {element.sourceline} is no dataset of the "
        "file's format, and was passed over.",
        "If it holds a dataset, correct its name or move it to a file of its own.",
    )


def no_dataset() -> UnreadableError:
    return UnreadableError("no_dataset", "The file holds no dataset.", "Export it again.")
