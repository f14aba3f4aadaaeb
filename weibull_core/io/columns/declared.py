"""The kind of quantity that a column's unit declares. It outranks whatever the name suggests."""

import re
from collections.abc import Iterable
from typing import Literal

from weibull_core.io.grids.header_facts import bracketed
from weibull_core.io.vocabulary import folded

Dimension = Literal["angle", "temperature", "pressure", "other"]

_PER_AREA = r"(?: ?/ ?| )?m(?:\^|\*\*)?-?[23]"
_UNITS: dict[Dimension, str] = {
    "temperature": r"(?:°|º|o(?=[cf])|deg(?:rees?)?)[ _.]?(?:[cfk]|celsius|fahrenheit)|celsius|fahrenheit|kelvin",
    "angle": r"[°ºo]|deg(?:rees?)?(?:[ _](?:t|true|n|north))?|rad(?:ians?)?|grad|graus|grados|degres",
    "pressure": r"[hk]?pa|mb(?:ar)?|millibars?|(?:mm|in) ?hg|atm|psi",
    "other": rf"%(?: ?rh)?|percent|mm(?: ?/ ?\w+| \w+-1)?|cm|inch(?:es)?|[km]?wh?{_PER_AREA}|[km]?j{_PER_AREA}|"
    rf"[uμk]?g{_PER_AREA}|[km]wh?|mv|volts?|vdc|ma|amps?|rpm|db[az]?|ppm|ppb|lux|n m\S+(?: s)?|pa s\S+|m3 ?/ ?s",
}
# In a name's brackets a single letter may be a boom. In a row of units, a legend or a logger's channel it is a unit.
_LETTERS: dict[str, Dimension] = {
    "c": "temperature",
    "f": "temperature",
    "k": "temperature",
    "v": "other",
    "m": "other",
}
_ENDING = re.compile(r"[_ ](deg_?[cf]|°[cf]|celsius|deg(?:rees)?|°|mm|hpa|kpa|mbar|volts?|kw|rpm|%)$")
_CHANNEL_UNIT = re.compile(r"^ch\d+_.*avg_(\w)$")


def declared_dimension(name: str, details: Iterable[str], legend: str) -> Dimension | None:
    """From the brackets or the ending of the name, the rows below it, or the brackets of its legend."""
    own = [text for detail in map(folded, details) for text in (detail.strip("()[] "), *bracketed(detail))]
    own += bracketed(folded(legend)) + _CHANNEL_UNIT.findall(folded(name))
    ending = _ENDING.search(folded(name))
    for text in (*own, *bracketed(folded(name)), *(ending.groups() if ending else ())):
        if found := next((dimension for dimension, pattern in _UNITS.items() if re.fullmatch(pattern, text)), None):
            return found
    return next((_LETTERS[text] for text in own if text in _LETTERS), None)
