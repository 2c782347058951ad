"""Writes small systems as EcoSpold 1 or 2, without any of the product's code."""

import uuid
import zlib
from dataclasses import dataclass, field
from xml.sax.saxutils import escape, quoteattr

METHOD = """method,category,unit,name,compartment,factor
Paper,warming,kg CO2 eq,CO2,air,1
Paper,warming,kg CO2 eq,methane,air,30
Paper,mining,kg ore,ore,resource,1
"""


@dataclass
class Row:
    group: str
    name: str
    amount: object
    unit: str = "kg"
    provider: str = ""
    location: str = ""
    price: float | None = None
    properties: dict = field(default_factory=dict)  # each name with its amount and unit
    formula: str = ""
    variable: str = ""


@dataclass
class Activity:
    name: str
    rows: tuple
    location: str = "GLO"
    kind: int = 1
    percent: dict = field(default_factory=dict)
    parameters: dict = field(default_factory=dict)  # a value, or a value and its formula

    @property
    def key(self):
        return f"{self.name}@{self.location}"


def process(name, *rows, **details):
    return Activity(name, rows, **details)


def _row(group):
    return lambda *values, **details: Row(group, *values, **details)


makes, avoids, co_product, discards, emits = map(_row, ("o0", "o1", "o2", "o3", "o4"))
extracts, uses = map(_row, ("i4", "i5"))


def uuid_of(text):
    return str(uuid.uuid5(uuid.NAMESPACE_OID, text))


def number_of(text):
    return zlib.crc32(text.encode()) % 1_000_000


def amounts(result):
    return {row["name"]: row["amount"] for row in result["inventory"]}


def score(result, category="warming"):
    [value] = [row["score"] for row in result["scores"] if row["category"] == category]
    return value


def write(folder, processes, version=2, method=True):
    folder.mkdir(parents=True, exist_ok=True)
    for index, activity in enumerate(processes):
        text = ecospold2(activity) if version == 2 else ecospold1(activity)
        (folder / f"{index:04}.{'spold' if version == 2 else 'xml'}").write_text(text, "utf-8")
    if method:
        (folder / "method.csv").write_text(METHOD)
    return folder


def _group(row):
    tag = "inputGroup" if row.group[0] == "i" else "outputGroup"
    return f"<{tag}>{row.group[1]}</{tag}>"


def ecospold1(activity):
    rows = ""
    for row in activity.rows:
        category = {"o4": "air", "i4": "resource"}.get(row.group, "goods")
        rows += f"""<exchange number="{number_of(row.provider or row.name)}"
            name={quoteattr(row.name)} category="{category}" subCategory="unspecified"
            {f'location="{row.location}"' if row.location else ""}
            unit="{row.unit}" meanValue="{row.amount}">{_group(row)}</exchange>"""
    for product, shares in activity.percent.items():
        for name, percent in shares.items():
            rows += f"""<allocation referenceToCoProduct="{number_of(product)}"
                allocationMethod="1" fraction="{percent}">
                <referenceToInputOutput>{number_of(name)}</referenceToInputOutput></allocation>"""
    return f"""<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01">
        <dataset number="{number_of(activity.key)}"><metaInformation><processInformation>
        <referenceFunction name={quoteattr(activity.name)} amount="1"
            unit="{activity.rows[0].unit}" category="goods" subCategory="all"/>
        <geography location="{activity.location}"/><dataSetInformation type="{activity.kind}"/>
        </processInformation></metaInformation><flowData>{rows}</flowData></dataset></ecoSpold>"""


def ecospold2(activity):
    rows = ""
    for index, row in enumerate(activity.rows):
        common = f'id="{uuid_of(f"{activity.key}/{index}")}" amount="{row.amount}"'
        inside = f"<name>{escape(row.name)}</name><unitName>{row.unit}</unitName>"
        if row.price is not None:
            inside += f"""<property propertyId="{uuid_of("price")}" amount="{row.price}">
                <name>price</name><unitName>EUR2005</unitName></property>"""
        for name, (amount, unit) in row.properties.items():
            inside += f"""<property propertyId="{uuid_of(name)}" amount="{amount}">
                <name>{name}</name><unitName>{unit}</unitName></property>"""
        common += f" mathematicalRelation={quoteattr(row.formula)}" if row.formula else ""
        common += f' variableName="{row.variable}"' if row.variable else ""
        if row.group[1] == "4":
            compartment = "air" if row.group == "o4" else "natural resource"
            rows += f"""<elementaryExchange {common} elementaryExchangeId="{uuid_of(row.name)}">
                {inside}<compartment><compartment>{compartment}</compartment>
                <subcompartment>unspecified</subcompartment></compartment>
                {_group(row)}</elementaryExchange>"""
        else:
            link = f'activityLinkId="{uuid_of(row.provider)}"' if row.provider else ""
            rows += f"""<intermediateExchange {common} {link}
                intermediateExchangeId="{uuid_of(row.name)}">
                {inside}{_group(row)}</intermediateExchange>"""
    for name, stated in activity.parameters.items():
        amount, formula = stated if isinstance(stated, tuple) else (stated, "")
        rows += f"""<parameter parameterId="{uuid_of(name)}" variableName="{name}" amount="{amount}"
            {f"mathematicalRelation={quoteattr(formula)}" if formula else ""}>
            <name>{name}</name></parameter>"""
    priced = any(row.price is not None for row in activity.rows)
    allocation = f'masterAllocationPropertyId="{uuid_of("price")}"' if priced else ""
    return f"""<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold02"><activityDataset>
        <activityDescription>
        <activity id="{uuid_of(activity.key)}" type="{activity.kind}" {allocation}>
        <activityName>{escape(activity.name)}</activityName></activity>
        <geography><shortname>{activity.location}</shortname></geography>
        </activityDescription><flowData>{rows}</flowData></activityDataset></ecoSpold>"""
