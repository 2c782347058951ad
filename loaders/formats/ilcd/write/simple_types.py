"""Whether a text is of one of ILCD's simple types."""

import re
from functools import cache, lru_cache

from lxml import etree

from cradlegraph.loaders.xml.writing import NOT_XML

_LISTS = {
    "areaOfProtection": """
        Natural resources | Natural environment | Human health | Man-made environment | Other""",
    "topic": """
        Climate change | Ozone depletion | Summer smog | Eutrophication | Acidification
        | Human toxicity | Freshwater ecotoxicity | Seawater eco-toxicity
        | Terrestric eco-toxicity | Radioactivity | Land use
        | Non-renewable material resource depletion | Renewable material resource consumption
        | Non-renewable primary energy depletion | Renewable primary energy consumption
        | Particulate matter/respiratory inorganics | Species depletion | Noise""",
    "coverage": """
        All relevant flows quantified | Relevant flows missing | Topic not relevant
        | No statement""",
    "conformity": "Fully compliant | Not compliant | Not defined",
    "derivation": """
        Measured | Calculated | Estimated | Unknown derivation | Missing important
        | Missing unimportant""",
    "indicator": """
        Technological representativeness | Time representativeness
        | Geographical representativeness | Completeness | Precision
        | Methodological appropriateness and consistency | Overall quality""",
    "origin": "Primary | > 90% primary | Mixed primary / secondary | Secondary",
    "direction": "Input | Output",
    "function": """
        General reminder flow | Allocation reminder flow | System expansion reminder flow""",
    "flowType": "Elementary flow | Product flow | Waste flow | Other flow",
    "target": """
        source data set | process data set | flow data set | flow property data set
        | unit group data set | contact data set | LCIA method data set | other external file""",
    "impactCategory": """
        Climate change | Ozone depletion | Terrestrial Eutrophication | Aquatic Eutrophication
        | Acidification | Photochemical ozone creation | Land use | Abiotic resource depletion
        | Biotic resource depletion | Ionizing radiation | Cancer human health effects
        | Non-cancer human health effects | Respiratory inorganics | Aquatic eco-toxicity
        | Terrestrial eco-toxicity | other""",
    "approach": """
        Allocation - market value | Allocation - gross calorific value
        | Allocation - net calorific value | Allocation - exergetic content
        | Allocation - element content | Allocation - mass | Allocation - volume
        | Allocation - ability to bear | Allocation - marginal causality
        | Allocation - physical causality | Allocation - 100% to main function
        | Allocation - other explicit assignment | Allocation - equal distribution
        | Substitution - BAT | Substitution - average, market price correction
        | Substitution - average, technical properties correction
        | Allocation - recycled content | Substitution - recycling potential
        | Substitution - average, no correction | Substitution - specific
        | Consequential effects - other | Not applicable | Other""",
    "principle": """
        Attributional | Consequential | Consequential with attributional components
        | Not applicable | Other""",
    "licence": """
        Free of charge for all users and uses | Free of charge for some user types or use types
        | Free of charge for members only | License fee | Other""",
    "publicationType": """
        Undefined | Article in periodical | Chapter in anthology | Monograph
        | Direct measurement | Oral communication | Personal written communication
        | Questionnaire | Software or database | Other unpublished and grey literature""",
    "quality": """
        Very good | Good | Fair | Poor | Very poor | Not evaluated / unknown | Not applicable""",
    "methodType": """
        Inventory indicator | Mid-point indicator | Damage indicator
        | Area of Protection damage indicator | Combined single-point indicator
        | LCIA methodology documentation""",
    "processType": """
        Unit process, single operation | Unit process, black box | LCI result
        | Partly terminated system | Avoided product system""",
    "referenceType": "Reference flow(s) | Functional unit | Other parameter | Production period",
    "reviewType": """
        Dependent internal review | Independent internal review | Independent external review
        | Accredited third party review | Independent review panel | Not reviewed""",
    "distribution": "undefined | log-normal | normal | triangular | uniform",
    "status": """
        Working draft | Final draft for internal review | Final draft for external review
        | Data set finalised; unpublished | Under revision | Withdrawn
        | Data set finalised; subsystems published | Data set finalised; entirely published""",
    "reviewMethod": """
        Validation of data sources | Sample tests on calculations | Energy balance
        | Element balance | Cross-check with other source | Cross-check with other data set
        | Expert judgement | Mass balance | Compliance with legal limits
        | Compliance with ISO 14040 to 14044 | Documentation
        | Evidence collection by means of plant visits and/or interviews""",
    "reviewScope": """
        Raw data | Unit process(es), single operation | Unit process(es), black box
        | LCI results or Partly terminated system | LCIA results | Documentation
        | Life cycle inventory methods | LCIA results calculation | Goal and scope definition""",
}
CLOSED_LISTS = {name: {term.strip() for term in terms.split("|")} for name, terms in _LISTS.items()}


LENGTHS = {"short": 500, "medium": 1000, "long": 1_000_000}

_DEGREES = r"[-+]?[0-8]?\d(\.\d*)?\s*;\s*[-+]?(1[0-7]\d|\d\d?)(\.\d*)?"
_PATTERNS = {
    name: re.compile(pattern, re.ASCII)
    for name, pattern in {
        "uuid": r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
        "version": r"\d\d\.\d\d(\.\d{3})?",
        "cas": r"\d{6}-\d\d-\d",
        "year": r"\d{4}",
        "integer": r"\d{1,6}",
        "flag": "true|false|0|1",
        "variable": ".{1,50}",
        "coordinates": _DEGREES,
        "real": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|NaN",
        "percentage": r"-?(\d{1,2}(\.\d{1,3})?|\d{3}(\.\d\d?)?|\d{4}(\.\d)?|\d{5})",
        "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    }.items()
}


def printable(text: str) -> str:
    return NOT_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def is_valid(type_name: str, text: str) -> bool:
    if pattern := _PATTERNS.get(type_name):
        return pattern.fullmatch(text) is not None
    if type_name in CLOSED_LISTS:
        return text in CLOSED_LISTS[type_name]
    return _is_built_in(type_name, text)


@cache
def _built_in_types() -> etree.XMLSchema:
    return etree.XMLSchema(
        etree.XML(
            '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="uri" type="anyURI"/>'
            '<element name="moment" type="dateTime"/></schema>'
        )
    )


@lru_cache(maxsize=4096)
def _is_built_in(type_name: str, text: str) -> bool:
    element = etree.Element(type_name)
    element.text = text
    return _built_in_types().validate(element)
