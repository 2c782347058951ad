"""The hierarchy of places: the world, regions, ISO 3166 countries and their subdivisions."""

import re
from functools import lru_cache

from ..record import Record

WORLD = "GLO"
REST_OF_WORLD = "RoW"

_CONTINENTS = {
    "RER": (
        "Europe",
        "AD AL AT AX BA BE BG BY CH CY CZ DE DK EE ES FI FO FR GB GG GI GR HR HU IE IM IS IT JE LI "
        "LT LU LV MC MD ME MK MT NL NO PL PT RO RS RU SE SI SJ SK SM UA VA XK",
    ),
    "RNA": ("Northern America", "BM CA GL PM US"),
    "RLA": (
        "Latin America and the Caribbean",
        "AG AI AR AW BB BL BO BQ BR BS BZ CL CO CR CU CW DM DO EC FK GD GF GP GT GY HN HT JM KN KY "
        "LC MF MQ MS MX NI PA PE PR PY SR SV SX TC TT UY VC VE VG VI",
    ),
    "RAF": (
        "Africa",
        "AO BF BI BJ BW CD CF CG CI CM CV DJ DZ EG EH ER ET GA GH GM GN GQ GW KE KM LR LS LY MA MG "
        "ML MR MU MW MZ NA NE NG RE RW SC SD SH SL SN SO SS ST SZ TD TG TN TZ UG YT ZA ZM ZW",
    ),
    "RAS": (
        "Asia",
        "AF AM AZ BD BN BT CN GE HK ID IN JP KG KH KP KR KZ LA LK MM MN MO MV MY NP PH PK SG TH TJ "
        "TL TM TR TW UZ VN",
    ),
    "RME": ("Middle East", "AE BH IL IQ IR JO KW LB OM PS QA SA SY YE"),
    "OCE": (
        "Oceania",
        "AS AU CC CK CX FJ FM GU KI MH MP NC NF NR NU NZ PF PG PN PW SB TK TO TV UM VU WF WS",
    ),
}
_CONTINENT_OF = {c: code for code, (_, members) in _CONTINENTS.items() for c in members.split()}

# These overlap, so they stand beside the countries in the hierarchy and not above them.
_EU = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
_UCTE = "AT BA BE BG CH CZ DE DK ES FR GR HR HU IT LU ME MK NL PL PT RO RS SI SK"
_EUROPE = _CONTINENTS["RER"][1]
_GROUPS = {
    "EU": ("European Union", _EU),
    "EU-27": ("European Union of 27", _EU),
    "EU-28": ("European Union of 28", f"{_EU} GB"),
    "UCTE": ("Continental European grid", _UCTE),
    "ENTSO-E": ("European transmission grid", f"{_UCTE} CY EE FI GB IE IS LT LV NO SE"),
    "NORDEL": ("Nordic grid", "DK FI IS NO SE"),
    "CENTREL": ("Central European grid", "CZ HU PL SK"),
    "WEU": ("Western Europe", "AT BE CH DE FR LI LU MC NL"),
    "Europe without Switzerland": ("Europe without Switzerland", _EUROPE.replace("CH ", "")),
}
# As ILCD's list of locations abbreviates them, which is not always as ISO 3166-2 does.
_CHINESE_PROVINCES = dict(
    entry.split(" ", 1)
    for line in (
        "AH Anhui, BJ Beijing, CQ Chongqing, FJ Fujian, GD Guangdong, GS Gansu, GX Guangxi",
        "GZ Guizhou, HAIN Hainan, HEB Hebei, HEN Henan, HLJ Heilongjiang, HUB Hubei, HUN Hunan",
        "JL Jilin, JS Jiangsu, JX Jiangxi, LN Liaoning, NMG Inner Mongolia, NX Ningxia, QH Qinghai",
        "SAX Shaanxi, SC Sichuan, SD Shandong, SH Shanghai, SX Shanxi, TJ Tianjin, XJ Xinjiang",
        "XZ Xizang, YN Yunnan, ZJ Zhejiang",
    )
    for entry in line.split(", ")
)
_ALIASES = {
    "global": WORLD,
    "world": WORLD,
    "rest-of-world": REST_OF_WORLD,
    "rest of world": REST_OF_WORLD,
    "un-oceania": "OCE",
    "north america": "RNA",
    "uk": "GB",
    **{name.casefold(): code for code, (name, _) in _CONTINENTS.items()},
    **{code.casefold(): code for code in (WORLD, REST_OF_WORLD, *_CONTINENTS, *_GROUPS)},
}


class Location(Record, frozen=True):
    """A place."""

    code: str
    """ISO 3166 for countries and their parts, otherwise the field's usual code, such as RER."""
    name: str
    """The English name, or the code where the place is not known."""
    parent: str = ""
    """The code of the place that contains it."""

    @property
    def key(self) -> str:
        return self.code


@lru_cache(maxsize=4096)
def locate(text: str) -> Location:
    """Returns the place of a code or a name. An unknown one lies directly under the world."""
    import pycountry  # Slow to import, and needed only while loading data.

    code = _ALIASES.get(text.casefold(), text)
    if code == WORLD:
        return Location(WORLD, "World")
    if code == REST_OF_WORLD:
        return Location(code, "Rest of the world", WORLD)
    if code in _CONTINENTS:
        return Location(code, _CONTINENTS[code][0], WORLD)
    if code in _GROUPS:
        return Location(code, _GROUPS[code][0], "RER")
    if country := pycountry.countries.get(alpha_2=code) or pycountry.countries.get(name=code):
        name = getattr(country, "common_name", country.name)
        return Location(country.alpha_2, name, _CONTINENT_OF.get(country.alpha_2, WORLD))
    if code.endswith("-CN"):  # ILCD writes Chinese places from the smallest up: SZ-JS-CN.
        *within, province, _ = code.split("-")
        region = _CHINESE_PROVINCES.get(province)
        name = ", ".join([*within, region]) if region else code
        return Location(code, name, parent=code.split("-", 1)[1])
    if re.match("[A-Z]{2}-", code) and code[:2] in _CONTINENT_OF:
        part = pycountry.subdivisions.get(code=code)  # type: ignore[no-untyped-call]
        return Location(code, part.name if part else code, code[:2])
    return Location(code, code, _CONTINENT_OF.get(code, WORLD))


def known_places() -> list[Location]:
    """Returns the world, its regions and its countries."""
    return [locate(code) for code in (WORLD, REST_OF_WORLD, *_CONTINENTS, *_GROUPS, *_CONTINENT_OF)]


def lineage(text: str) -> list[Location]:
    """Returns the place, then each place that contains it, ending with the world."""
    places = [locate(text)]
    while places[-1].parent:
        places.append(locate(places[-1].parent))
    return places


@lru_cache(maxsize=4096)
def enclosing_codes(text: str) -> tuple[str, ...]:
    """Returns the codes of the place and all that contain it but the world, smallest first."""
    codes = [place.code for place in lineage(text)[:-1]]
    groups = [g for g, (_, members) in _GROUPS.items() if set(codes) & set(members.split())]
    groups.sort(key=lambda group: len(_GROUPS[group][1]))
    return (*codes[:-1], *groups, *codes[-1:])


@lru_cache(maxsize=4096)
def countries_in(code: str) -> tuple[str, ...]:
    """Returns the ISO 3166 numeric codes of the countries that a place covers, or lies in."""
    import pycountry

    region = _CONTINENTS.get(code) or _GROUPS.get(code)
    members = (
        region[1].split() if region else [c for c in enclosing_codes(code) if c in _CONTINENT_OF]
    )
    countries = (pycountry.countries.get(alpha_2=member) for member in members)
    return tuple(country.numeric for country in countries if country)


@lru_cache(maxsize=65536)
def distance(wanted: str, available: str) -> tuple[int, int]:
    """Returns a key that sorts providers' places from the closest to the farthest."""
    if not available:
        return (0, 0) if not wanted else (5, 0)
    here, there = locate(wanted or WORLD).code, locate(available).code
    around_here, around_there = enclosing_codes(here), enclosing_codes(there)
    if here == there:
        return (0, 0)
    if there in around_here:
        return (1, around_here.index(there))
    if here in around_there:
        return (2, len(lineage(there)))
    if there in (REST_OF_WORLD, WORLD):
        return (3, there == WORLD)
    shared = [rank for rank, place in enumerate(lineage(here)) if place.code in around_there]
    return (4, shared[0]) if shared else (5, 0)
