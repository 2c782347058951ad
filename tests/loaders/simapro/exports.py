"""Builders of small SimaPro exports."""

from tests.loaders.readings import read_text


def header(separator="Semicolon", mark=".", dates="dd/MM/yyyy"):
    return (
        "{SimaPro 9.5.0.0}\n{processus}\n{Projet: Café}\n{CSV Format version: 9.0.0}\n"
        f"{{CSV separator: {separator}}}\n{{Decimal separator: {mark}}}\n"
        f"{{Short date format: {dates}}}\n\n"
    )


def block(name, *sections):
    """Each section is its heading and its rows, with | between them."""
    return f"{name}\n\n" + "".join(s.replace("|", "\n") + "\n\n" for s in sections) + "End\n\n"


def listing(rows):
    return rows.replace("|", "\n") + "\n\nEnd\n\n"


def process(*sections, product="Steel;kg;1;100;not defined;Metals"):
    return block("Process", *([f"Products|{product}"] if product else []), *sections)


def treatment(name, *sections):
    supplied = f"Waste treatment|{name};kg;1;All waste types;Others"
    return process("Category type|waste treatment", supplied, *sections, product="")


def scenario(*sections, amount=1):
    return process(f"Waste scenario|Bin;kg;{amount};All waste types;Others", *sections, product="")


def stage(kind, name, *sections):
    return block("Product stage", f"Category type|{kind}", f"Products|{name};p;1;Others", *sections)


def method(*sections):
    return block("Method", "Name|Eco", *sections)


def export(*blocks, **options):
    return (header(**options) + "".join(blocks)).replace("\n", "\r\n").encode("cp1252")


def read_export(folder, *blocks, **options):
    return read_text(folder, export(*blocks, **options), "export.csv")
