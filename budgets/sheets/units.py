"""Units as sheets write them."""

import re

from budgets.engine.units import UnitError, convert, parse_unit

#: Safe to read in any case: no laboratory means a megametre.
_ANY_CASE = {
    name.casefold(): name
    for name in (
        *("µm", "um", "mm", "cm", "in", "µin", "uin", "inch", "kg", "lbf", "psi", "kPa", "bar", "mbar", "ppm"),
        *("°C", "°F", "degC", "degF", "%RH", "Hz", "kHz", "kN", "µV", "µA", "µg", "ohm", "min"),
    )
}


def is_unit(text: str) -> bool:
    return bool(text) and len(text) < 30 and not text[0].isdigit() and known(text) is not None


def known(text: str) -> str | None:
    """The unit in a spelling that the engine takes."""
    text = text.strip().replace("º", "°").replace("˚", "°")
    usual = _ANY_CASE.get(text.casefold())
    for spelling in (usual, text):
        try:
            if spelling is not None:
                parse_unit(spelling)
                return spelling
        except UnitError:
            pass
    return None


def spelled(text: str) -> str:
    """An unknown unit stays as it is, for the engine to refuse with its nearest match."""
    text = re.sub(r"^± ?|^\[(.*)\]$|^\(([^()]*)\)$", r"\1\2", text.strip())
    return known(text) or text


def recased(unit: str, wanted: str) -> str | None:
    """`wanted` if `unit` is only that in other letter case. None where case alone makes it another, as MV for mV."""
    if unit.casefold() != wanted.casefold() or factor(unit, wanted) == 1:
        return unit
    return wanted if factor(unit, wanted) is None else None


def factor(source: str, target: str) -> float | None:
    try:
        return convert(1.0, source, target)
    except UnitError:
        return None


def is_ratio(unit: str) -> bool:
    """%, ppm, µV/V and their like."""
    return unit not in ("", "1") and factor(unit, "%") is not None


def in_heading(heading: str) -> str:
    """The unit that ends a heading, as in Value (µm), Value [µm], Value / µm, Value, µm or Value in µm."""
    for text in reversed(re.findall(r"(?<!\b[uUc])[(\[]([^()\[\]]+)[)\]]", heading)):
        text = re.sub(r"^(±|\+/-|in\b(?= \S)) ?", "", text.strip())
        if text in ("a", "u", "U"):
            continue  # the symbol of a half-width or an uncertainty
        if is_unit(text) or re.match(r"(?i)%|ppm\b", text):
            return spelled(text)
    tail = re.search(r"(?: ?/ ?|, ?| in |± ?| (?=[%°µμ]|ppm|[mnu]m$))([^ ,]+)$", heading)
    return spelled(tail[1]) if tail and is_unit(tail[1]) else ""
