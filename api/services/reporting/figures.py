"""Numbers and addresses as a report prints them."""

import re

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MINUS, _TIMES = "\N{MINUS SIGN}", "\N{NO-BREAK SPACE}\N{MULTIPLICATION SIGN}\N{NO-BREAK SPACE}"


def figure(value: float | None, digits: int = 4) -> str:
    """Formats a calculated value, to that many significant digits."""
    if value is None:
        return ""
    rounded = float(f"{value:.{digits}g}") + 0.0
    if not rounded or 1e-3 <= abs(rounded) < 1e7:
        return f"{rounded:,.{digits + 7}g}".replace("-", _MINUS)
    mantissa, _, exponent = f"{rounded:.{digits - 1}e}".partition("e")
    if not exponent:
        return mantissa
    mantissa = mantissa.rstrip("0").rstrip(".").replace("-", _MINUS)
    return f"{mantissa}{_TIMES}10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def stated(value: float | None) -> str:
    """Formats a documented value, with all of its digits."""
    return "" if value is None else f"{value:.15g}"


def percent(share: float) -> str:
    if 0 < abs(share) < 0.0005:
        return "<0.1%" if share > 0 else f">{_MINUS}0.1%"
    return f"{share + 0.0:,.1%}".replace("-", _MINUS)


def is_web_address(text: str) -> bool:
    return re.fullmatch(r"https?://\S+", text, re.IGNORECASE) is not None
