"""Builders of small EcoSpold files."""

from xml.sax.saxutils import quoteattr


def tag(element, /, *children, **attributes):
    stated = "".join(f" {k}={quoteattr(str(v))}" for k, v in attributes.items() if v is not None)
    return f"<{element}{stated}>{''.join(map(str, children))}</{element}>"


def _group(group):
    """Written as in5 or out0."""
    if not group:
        return ""
    return tag("inputGroup", group[2:]) if group[:2] == "in" else tag("outputGroup", group[3:])


def exchange1(name="steel", amount=1, group="out0", **attributes):
    attributes = {"number": 1, "unit": "kg", **attributes}
    return tag("exchange", _group(group), name=name, meanValue=amount, **attributes)


def dataset1(*flow_data, name="steel", type=1, generator=None, more="", meta="", **function):
    information = tag(
        "processInformation",
        tag("referenceFunction", **{"name": name, "unit": "kg", "amount": 1, **function}),
        tag("geography", location="CH"),
        tag("dataSetInformation", type=type),
        more,
    )
    return tag(
        "dataset",
        tag("metaInformation", information, meta),
        tag("flowData", *(flow_data or [exchange1()])),
        number=1,
        generator=generator,
    )


def file1(*datasets):
    return tag("ecoSpold", *datasets, xmlns="http://www.EcoInvent.org/EcoSpold01")


def named(name):
    """A whole file with one plain process."""
    return file1(dataset1(name=name))


def product2(name="steel", amount=1, group="out0", *children, unit="kg", **attributes):
    return tag(
        "intermediateExchange",
        tag("name", name),
        tag("unitName", unit),
        *children,
        _group(group),
        **{"intermediateExchangeId": f"{name}-id", "amount": amount, **attributes},
    )


def elementary2(name, amount, group, compartment, *children, **attributes):
    levels = tag("compartment", compartment[0]), tag("subcompartment", compartment[1])
    return tag(
        "elementaryExchange",
        tag("name", name),
        tag("unitName", "kg"),
        *children,
        tag("compartment", *levels, subcompartmentId="sub-id"),
        _group(group),
        **{"elementaryExchangeId": f"{name}-id", "amount": amount, **attributes},
    )


def dataset2(*flow_data, inside="", beside="", kind="activityDataset", **activity):
    description = tag(
        "activityDescription",
        tag("activity", tag("activityName", "steel making"), inside, **{"id": "a1", **activity}),
        tag("geography", tag("shortname", "CH")),
        beside,
    )
    return tag(kind, description, tag("flowData", *(flow_data or [product2()])))


def file2(*children):
    return tag("ecoSpold", *children, xmlns="http://www.EcoInvent.org/EcoSpold02")
