"""Chemical formulas, and the few substances that nearly every equation has."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from cradlegraph.graph_model.records.reference.flow import Flow

Composition = frozenset[tuple[str, float]]

_SYMBOLS = """H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge
    As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd
    Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm"""
_ELEMENTS = frozenset(_SYMBOLS.split())
_TOKEN = re.compile(r"([A-Z][a-z]?|[()\[\]])(\d{1,4}(?:\.\d{1,4})?)?")
_LONGEST_FORMULA = 100


@dataclass(frozen=True)
class Substance:
    formula: str
    cas: str
    names: tuple[str, ...]


SUBSTANCES = tuple(
    Substance(formula, cas, tuple(names.split(", ")))
    for formula, cas, names in (
        ("CO2", "124-38-9", "carbon dioxide"),
        ("CO", "630-08-0", "carbon monoxide"),
        ("CH4", "74-82-8", "methane"),
        ("H2O", "7732-18-5", "water, steam, water vapour, water vapor"),
        ("O2", "7782-44-7", "oxygen"),
        ("N2", "7727-37-9", "nitrogen"),
        ("H2", "1333-74-0", "hydrogen"),
        ("Cl2", "7782-50-5", "chlorine"),
        ("SO2", "7446-09-5", "sulfur dioxide, sulphur dioxide"),
        ("SO3", "7446-11-9", "sulfur trioxide, sulphur trioxide"),
        ("NO", "10102-43-9", "nitrogen monoxide, nitric oxide"),
        ("NO2", "10102-44-0", "nitrogen dioxide"),
        ("N2O", "10024-97-2", "dinitrogen monoxide, nitrous oxide"),
        ("NH3", "7664-41-7", "ammonia"),
        ("H2S", "7783-06-4", "hydrogen sulfide, hydrogen sulphide"),
        ("HCl", "7647-01-0", "hydrogen chloride, hydrochloric acid"),
        ("HF", "7664-39-3", "hydrogen fluoride, hydrofluoric acid"),
        ("H2SO4", "7664-93-9", "sulfuric acid, sulphuric acid"),
        ("HNO3", "7697-37-2", "nitric acid"),
        ("NaOH", "1310-73-2", "sodium hydroxide, caustic soda"),
        ("NaCl", "7647-14-5", "sodium chloride"),
        ("Na2CO3", "497-19-8", "sodium carbonate, soda ash"),
        ("CaCO3", "471-34-1", "calcium carbonate, limestone"),
        ("CaO", "1305-78-8", "calcium oxide, quicklime, lime"),
        ("CH3OH", "67-56-1", "methanol"),
        ("C2H5OH", "64-17-5", "ethanol"),
        ("SF6", "2551-62-4", "sulfur hexafluoride, sulphur hexafluoride"),
    )
)
_BY_NAME = {name: s for s in SUBSTANCES for name in (*s.names, s.formula)}
_BY_CAS = {s.cas: s for s in SUBSTANCES}


@lru_cache(maxsize=4096)
def composition(formula: str) -> Composition | None:
    """Counts the atoms of each element. None if the text is no formula."""
    formula = unicodedata.normalize("NFKC", formula.strip())
    if not formula or len(formula) > _LONGEST_FORMULA or _TOKEN.sub("", formula):
        return None
    groups: list[dict[str, float]] = [defaultdict(float)]
    for symbol, digits in _TOKEN.findall(formula):
        count = float(digits or 1)
        if symbol in "([":
            groups.append(defaultdict(float))
        elif symbol in _ELEMENTS:
            groups[-1][symbol] += count
        elif symbol in ")]" and len(groups) > 1:
            for element, inner in groups.pop().items():
                groups[-1][element] += inner * count
        else:
            return None
    return frozenset(groups[0].items()) if len(groups) == 1 and groups[0] else None


@lru_cache(maxsize=65536)
def find_substance(name: str) -> Substance | None:
    """Returns what "Carbon dioxide, fossil", "Water (vapor)" or "SOx as SO2" stands for."""
    base = re.split(r"[,;(\[]", unicodedata.normalize("NFKC", name))[0].split(" as ")[-1].strip()
    return _BY_NAME.get(base) or _BY_NAME.get(base.casefold())


def formula_of(flow: Flow) -> str:
    """Returns its formula if it is one of the common substances."""
    return substance.formula if (substance := substance_of(flow)) else ""


def substance_of(flow: Flow) -> Substance | None:
    return find_substance(flow.name) or _BY_CAS.get(flow.cas)
