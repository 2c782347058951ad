"""SimaPro's words for its blocks, sections and compartments."""

from typing import NamedTuple


class Compartment(NamedTuple):
    """One compartment has three spellings."""

    name: str
    """As methods have it."""
    section: str
    """As processes have it."""
    substances: str
    """As the list of its substances has it."""


RAW = Compartment("Raw", "Resources", "Raw materials")
COMPARTMENTS = (
    RAW,
    Compartment("Air", "Emissions to air", "Airborne emissions"),
    Compartment("Water", "Emissions to water", "Waterborne emissions"),
    Compartment("Soil", "Emissions to soil", "Emissions to soil"),
    Compartment("Waste", "Final waste flows", "Final waste flows"),
    Compartment("Non mat.", "Non material emissions", "Non material emissions"),
    Compartment("Social", "Social issues", "Social issues"),
    Compartment("Economic", "Economic issues", "Economic issues"),
)


def _words(text: str) -> tuple[str, ...]:
    return tuple(" ".join(word.split()) for word in text.split("|"))


PROCESS, STAGE, METHOD = "Process", "Product stage", "Method"
LITERATURE, SYSTEM = "Literature reference", "System description"
INPUT_PARAMETERS, CALCULATED_PARAMETERS = "Input parameters", "Calculated parameters"

# Sections whose value is a name, which may well be the same as a heading.
NAMING = frozenset(_words("Category type | Process name | Name | Category"))
TEXTS = NAMING | frozenset(
    _words(
        """PlatformId | Process identifier | Type | Status | Time period | Geography | Technology
        | Representativeness | Multiple output allocation | Substitution allocation
        | Waste treatment allocation | Cut off rules | Capital goods | Boundary with nature
        | Infrastructure | Date | Record | Generator | External documents | Literature references
        | Collection method | Data treatment | Verification | Comment | Allocation rules
        | System description | Documentation link | Description | Sub-systems
        | Energy model | Transport model | Waste model | Other assumptions | Other information
        | Version | Use Damage Assessment | Use Normalization | Use Weighting | Use Addition
        | Weighting unit"""
    )
)
_PARAMETERS = (INPUT_PARAMETERS, CALCULATED_PARAMETERS)

# Each block's tables. A block that has none, and no texts either, is a plain list.
TABLES: dict[str, tuple[str, ...]] = {
    PROCESS: (
        *_words(
            """Products | Waste treatment | Waste scenario | Avoided products | Materials/fuels
            | Electricity/heat | Waste to treatment | Separated waste | Remaining waste"""
        ),
        *(compartment.section for compartment in COMPARTMENTS),
        *_PARAMETERS,
    ),
    STAGE: (
        *_words(
            """Products | Materials/assemblies | Processes | Assembly | Reference assembly
            | Waste/Disposal scenario | Additional life cycles | Waste scenarios
            | Disposal scenarios | Disassemblies | Reuses"""
        ),
        *_PARAMETERS,
    ),
    METHOD: _words(
        """Impact category | Substances | Damage category | Impact categories
        | Normalization-Weighting set | Normalization | Weighting"""
    ),
    LITERATURE: (),
    SYSTEM: (),
}
LEVELS = ("Database", "Project")
LISTS = (
    "Quantities",
    "Units",
    *(compartment.substances for compartment in COMPARTMENTS),
    *(f"{level} {kind}" for level in LEVELS for kind in _PARAMETERS),
)


def heading_key(text: str) -> str:
    """The same for "Non material emission" and "Non-material emissions"."""
    key = "".join(text.casefold().replace("normalis", "normaliz").replace("-", " ").split())
    return key + "s" if key.endswith("emission") else key
