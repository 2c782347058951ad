"""Which countries, and parts of countries, the continents and other named areas hold."""

from typing import NamedTuple

CONTINENTS = {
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

# As ILCD's list of locations abbreviates them, which is not always as ISO 3166-2 does.
CHINESE_PROVINCES = dict(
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
# Those that ecoinvent abbreviates otherwise. Its HA, HB and HE are not those of ISO 3166-2.
ECOINVENT_PROVINCES = {
    "HAIN": "HA", "HEB": "HB", "HEN": "HE", "HUB": "HU", "HUN": "HN",
    "HLJ": "HL", "NMG": "NM", "SAX": "SA",
}  # fmt: skip


class Area(NamedTuple):
    """Areas overlap, so they stand beside the countries in the hierarchy and not above them."""

    name: str
    parent: str
    members: str  # the codes of countries, their parts or continents


def _parts(country: str, codes: str) -> str:
    return " ".join(f"{country}-{code}" for code in codes.split())


def _grid(name: str, country: str, codes: str) -> Area:
    return Area(name, country, _parts(country, codes))


def _without(members: str, others: str) -> str:
    return " ".join(code for code in members.split() if code not in others.split())


_EUROPE, _ASIA = CONTINENTS["RER"][1], f"{CONTINENTS['RAS'][1]} {CONTINENTS['RME'][1]}"
_EU15 = "AT BE DE DK ES FI FR GB GR IE IT LU NL PT SE"
_EU25 = f"{_EU15} CY CZ EE HU LT LV MT PL SI SK"
_EU28 = f"{_EU25} BG HR RO"
_EU, _EFTA = _without(_EU28, "GB"), "CH IS LI NO"
_UCTE = "AT BA BE BG CH CZ DE DK ES FR GR HR HU IT LU ME MK NL PL PT RO RS SI SK"
_GULF = "AE BH KW OM QA SA"
_SOUTH_AMERICA = "AR BO BR CL CO EC FK GF GY PE PY SR UY VE"
_CENTRAL_AMERICA = "BZ CR GT HN MX NI PA SV"
_CARIBBEAN = _without(CONTINENTS["RLA"][1], f"{_SOUTH_AMERICA} {_CENTRAL_AMERICA}")
_CHINA = {
    "CCG": ("Central China grid", "CQ HE HN HU SC"),
    "ECGC": ("East China grid", "AH FJ JS JX SH ZJ"),
    "NCGC": ("North China grid", "BJ HB NM SD SX TJ"),
    "NECG": ("North-east China grid", "HL JL LN"),
    "NWG": ("North-west China grid", "GS NX QH SA SN XJ"),
    "SWG": ("South-west China grid", "XZ"),
}
# A state that several grids share lies in the one that serves most of it.
_US = {
    "ASCC": ("Alaskan grid", "AK"),
    "HICC": ("Hawaiian grid", "HI"),
    "MRO": ("Midwestern US grid", "IA KS MN ND NE OK SD WI"),
    "NPCC": ("North-eastern US grid", "CT MA ME NH NY RI VT"),
    "RFC": ("Great Lakes and Mid-Atlantic grid", "DC DE IN MD MI NJ OH PA WV"),
    "SERC": ("South-eastern US grid", "AL AR FL GA KY LA MO MS NC SC TN VA"),
    "TRE": ("Texan grid", "TX"),
    "WECC": ("Western US grid", "AZ CA CO ID MT NM NV OR UT WA WY"),
}
_BRAZIL = {
    "Mid-western": "DF GO MS MT",
    "North-eastern": "AL BA CE MA PB PE PI RN SE",
    "Northern": "AC AM AP PA RO RR TO",
    "South-eastern": "ES MG RJ SP",
    "South-eastern/Mid-western": "DF ES GO MG MS MT RJ SP",
    "Southern": "PR RS SC",
}
_INDIA = {
    "Eastern": "BR JH OD OR SK WB",
    "North-eastern": "AR AS ML MN MZ NL TR",
    "Northern": "CH DL HP HR JK LA PB RJ UK UP UT",
    "Southern": "AP KA KL PY TG TN TS",
    "Western": "CG CT DD DH DN GA GJ MH MP",
}
_ALUMINIUM = {
    "Africa": ("RAF", "RAF"),
    "Asia, without China and GCC": ("RAS", _without(_ASIA, f"CN {_GULF}")),
    "EU27 & EFTA": ("RER", f"{_EU28} {_EFTA}"),
    "Gulf Cooperation Council": ("RME", _GULF),
    "North America": ("RNA", "CA US"),
    "Russia & RER w/o EU27 & EFTA": ("RER", _without(_EUROPE, f"{_EU28} {_EFTA}")),
    "South America": ("RLA", _SOUTH_AMERICA),
}
AREAS = {
    "EU": Area("European Union", "RER", _EU),
    "EU-15": Area("European Union of 15", "RER", _EU15),
    "EU-25": Area("European Union of 25", "RER", _EU25),
    "EU-27": Area("European Union of 27", "RER", _EU),
    "EU-28": Area("European Union of 28", "RER", _EU28),
    "EFTA": Area("European Free Trade Association", "RER", _EFTA),
    "UCTE": Area("Continental European grid", "RER", _UCTE),
    "ENTSO-E": Area("European transmission grid", "RER", f"{_UCTE} CY EE FI GB IE IS LT LV NO SE"),
    "NORDEL": Area("Nordic grid", "RER", "DK FI IS NO SE"),
    "CENTREL": Area("Central European grid", "RER", "CZ HU PL SK"),
    "BALTSO": Area("Baltic grid", "RER", "EE LT LV"),
    "WEU": Area("Western Europe", "RER", "AT BE CH DE FR LI LU MC NL"),
    "Europe without Switzerland": Area(
        "Europe without Switzerland", "RER", _without(_EUROPE, "CH")
    ),
    # Like RoW, it is what the other datasets of its activity leave, and those are closer.
    "RoE": Area("Rest of Europe", "RER", "RER"),
    "UN-EUROPE": Area("Europe, as the UN has it", "RER", _without(_EUROPE, "CY")),
    "UN-EEUROPE": Area("Eastern Europe", "RER", "BG BY CZ HU MD PL RO RU SK UA"),
    "UN-NEUROPE": Area("Northern Europe", "RER", "AX DK EE FI FO GB GG IE IM IS JE LT LV NO SE SJ"),
    "UN-SEUROPE": Area("Southern Europe", "RER", "AD AL BA ES GI GR HR IT ME MK MT PT RS SI SM VA"),
    "FSU": Area("Former Soviet Union", "GLO", "AM AZ BY GE KG KZ MD RU TJ TM UA UZ"),
    "UN-ASIA": Area("Asia, as the UN has it", "RAS", f"{_ASIA} CY"),
    "UN-EASIA": Area("Eastern Asia", "RAS", "CN HK JP KP KR MN MO TW"),
    "UN-SEASIA": Area("South-eastern Asia", "RAS", "BN ID KH LA MM MY PH SG TH TL VN"),
    "UN-WASIA": Area("Western Asia", "RAS", f"{_GULF} AM AZ CY GE IL IQ JO LB PS SY TR YE"),
    "SAS": Area("South Asia", "RAS", "AF BD BT IN IR LK MV NP PK"),
    "Central Asia": Area("Central Asia", "RAS", "KG KZ TJ TM UZ"),
    "UN-EAFRICA": Area(
        "Eastern Africa", "RAF", "BI DJ ER ET KE KM MG MU MW MZ RE RW SC SO SS TZ UG YT ZM ZW"
    ),
    "UN-MAFRICA": Area("Middle Africa", "RAF", "AO CD CF CG CM GA GQ ST TD"),
    "UN-NAFRICA": Area("Northern Africa", "RAF", "DZ EG EH LY MA SD TN"),
    "UN-WAFRICA": Area(
        "Western Africa", "RAF", "BF BJ CI CV GH GM GN GW LR ML MR NE NG SH SL SN TG"
    ),
    "UN-AMERICAS": Area("The Americas", "GLO", "RNA RLA"),
    "UN-CAMERICA": Area("Central America", "RLA", _CENTRAL_AMERICA),
    "UN-CARIBBEAN": Area("The Caribbean", "RLA", _CARIBBEAN),
    "UN-SAMERICA": Area("South America", "RLA", _SOUTH_AMERICA),
    "UN-AUSTRALIANZ": Area("Australia and New Zealand", "OCE", "AU NF NZ"),
    "UN-MELANESIA": Area("Melanesia", "OCE", "FJ NC PG SB VU"),
    "UN-MICRONESIA": Area("Micronesia", "OCE", "FM GU KI MH MP NR PW"),
    "UN-POLYNESIA": Area("Polynesia", "OCE", "AS CK NU PF PN TK TO TV WF WS"),
    **dict.fromkeys(
        ("NAFTA", "CUSMA/T-MEC/USMCA"), Area("Canada, Mexico and the US", "GLO", "CA MX PR US")
    ),
    **{
        code: Area(name, "RNA", f"{_parts('US', _US[code][1])} {_parts('CA', provinces)}")
        for code, name, provinces in (
            ("MRO", "Midwestern North American grid", "MB SK"),
            ("NPCC", "North-eastern North American grid", "NB NS ON PE QC"),
            ("WECC", "Western North American grid", "AB BC"),
        )
    },
    "Québec, HQ distribution network": _grid("Hydro-Québec's grid", "CA", "QC"),
    "CN-CSG": _grid("China Southern Power Grid", "CN", "GD GX GZ HA HI YN"),
    "CN-SGCC": _grid("State Grid of China", "CN", " ".join(held for _, held in _CHINA.values())),
    "IN-Islands": _grid("Indian islands", "IN", "AN LD"),
    **{f"CN-{code}": _grid(name, "CN", held) for code, (name, held) in _CHINA.items()},
    **{f"US-{code}": _grid(name, "US", held) for code, (name, held) in _US.items()},
    **{f"BR-{at} grid": _grid(f"{at} grid of Brazil", "BR", held) for at, held in _BRAZIL.items()},
    **{f"IN-{at} grid": _grid(f"{at} grid of India", "IN", held) for at, held in _INDIA.items()},
    **{f"IAI Area, {at}": Area(f"IAI Area, {at}", *area) for at, area in _ALUMINIUM.items()},
}
