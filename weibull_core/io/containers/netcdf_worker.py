"""Read one node of NetCDF files, by the CF conventions. It runs in a child process."""

import io
import math
import re
import sys
from dataclasses import dataclass
from typing import Any

import cftime
import numpy as np

PAST_LIMIT = 3  # exit status
MOST_LEVELS = 60
MOST_NODES = 50_000_000
EARTH_RADIUS = 6_371  # km
_WANTED = re.compile(
    r"wind|speed|direc|temperat|pressure|availab|relative humid|air dens|displacement height|"
    r"\b(?:[uv]a?s?|[uv]wnd|w[sd]|wspd|wdir|si|t|sp|ps|psfc)(?:\d+m?)?\b"
)
_PLACES = {"latitude": r"x?lat(?:itude)?|nav_lat", "longitude": r"x?lon(?:g|gitude)?|nav_lon"}
_OF_THE_AIR = re.compile(
    r"wind|air_temp|air_pres|air_dens|relative_humid|displacement|surface_pres|availab"
)  # within a standard name
# A flag's meaning is bad if it names a fault that it does not deny or call mended, or if it denies a virtue.
_FAULT = re.compile(
    r"\b(?:bad|fail\w*|invalid|missing|errors?|erroneous|reject\w*|faulty?|wrong|unusable|malfunction\w*|broken|"
    r"non ?function\w*|(?:outside|out of|beyond|above|below)(?: \w+){0,2} (?:range|limits?|bounds?)|"
    r"(?:not|non) (?:good|valid|usable|functional|functioning|working)|do not use)\b"
)
_DENIED = re.compile(r"\b(?:no|not|non|without|free)\b")
_MENDED = re.compile(r"\b(?:free|corrected|filled|interpolated|replaced|passed|pass|ok)\b")
_DEFAULT_FILLS = {"i2": -32_767, "u2": 65_535, "i4": -2_147_483_647, "u4": 4_294_967_295}
_HECTOPASCALS = {"hpa": 1, "mb": 1, "mbar": 1, "millibar": 1, "millibars": 1, "pa": 0.01}
_WRF_LEVELS = re.compile(r"bottom_top|_stag$")  # their heights and places differ from point to point
_METRES = ("m", "meter", "meters", "metre", "metres")


class Refusal(Exception):
    """Completes the sentence "The NetCDF file …"."""


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    dimensions: tuple[str, ...]
    attributes: dict[str, Any]
    data: Any

    def text(self, key: str, longest: int = 200) -> str:
        value = self.attributes.get(key, "")
        return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()[:longest]

    def numbers(self, key: str) -> list[Any]:
        return [number for number in np.ravel(self.attributes.get(key, [])) if isinstance(number, np.number)]

    def values(self, index: Any = ...) -> np.ndarray:
        """Unpacked, with NaN for fill values and outside the valid range."""
        raw, is_unsigned = np.asarray(self.data[index]), self.text("_Unsigned") == "true"
        fills = self.numbers("_FillValue") + self.numbers("missing_value")
        if "_FillValue" not in self.attributes and not is_unsigned and raw.dtype.str[1:] in _DEFAULT_FILLS:
            fills.append(_DEFAULT_FILLS[raw.dtype.str[1:]])
        is_gap = np.isin(raw, np.array(fills).astype(raw.dtype))
        is_packed_type = raw.dtype.kind != "f"
        if is_unsigned and raw.dtype.kind == "i":
            raw = raw.astype(f"u{raw.dtype.itemsize}")
        scale, offset = (self.numbers("scale_factor") or [1])[0], (self.numbers("add_offset") or [0])[0]
        values = raw.astype(float) * float(scale) + float(offset)
        ends = self.numbers("valid_range")
        for bounds, is_beyond in (
            (ends[:1] or self.numbers("valid_min"), np.less),
            (ends[1:] or self.numbers("valid_max"), np.greater),
        ):
            for bound in bounds[:1]:
                # CF bounds the packed numbers, but many files give the bounds unpacked, as floats.
                is_unpacked = is_packed_type and isinstance(bound, np.floating)
                is_gap = is_gap | (is_beyond(values, bound) if is_unpacked else is_beyond(raw, bound.astype(raw.dtype)))
        return np.where(is_gap | (np.abs(raw) > 1e30), np.nan, values)

    def bad_flags(self, index: Any) -> np.ndarray:
        """Where this variable of flags says that a reading is bad."""
        raw = np.nan_to_num(np.asarray(self.data[index])).astype(np.int64)
        meanings = self.text("flag_meanings", 5_000).lower().split()
        masks, values = self.numbers("flag_masks"), self.numbers("flag_values")
        is_bad = np.zeros(raw.shape, dtype=bool)
        for at, meaning in enumerate(meanings[: max(len(masks), len(values))]):
            if _means_bad(meaning):
                bits = raw & int(masks[at]) if masks else raw
                is_bad |= bits == int(values[at]) if values else bits != 0
        return is_bad


def _means_bad(meaning: str) -> bool:
    text = re.sub(r"[\W_]+", " ", meaning)
    fault = _FAULT.search(text)
    if not fault or _DENIED.search(text[: fault.start()]):
        return False
    mended = _MENDED.search(text, fault.end())
    return not mended or bool(_DENIED.search(text, fault.end(), mended.start()))


def work(contents: list[bytes], point: tuple[float, float] | None, most_rows: int, most_cells: int) -> list[Any]:
    """For each file, a dictionary of its node, or the reason why it has none."""
    results: list[Any] = []
    for content in contents:
        try:
            with np.errstate(all="ignore"), _opened(content) as file:
                results.append(_node_series(_variables(file), point, most_rows, most_cells))
            most_rows -= len(results[-1]["times"]) // 8
        except Refusal as reason:
            results.append(str(reason))
        except (OSError, ValueError, KeyError, IndexError, TypeError, RuntimeError, OverflowError, AttributeError):
            results.append("is cut short or damaged. Download it again, or export your site as CSV")
    return results


def _opened(content: bytes) -> Any:
    if content.startswith(b"CDF"):
        from scipy.io import netcdf_file

        return netcdf_file(io.BytesIO(content), mmap=False)
    import h5netcdf

    _refuse_links(content)
    return h5netcdf.File(io.BytesIO(content), "r", phony_dims="sort")


def _variables(file: Any) -> dict[str, Variable]:
    variables = [
        Variable(name, v.dimensions, dict(v.attrs), v)
        if hasattr(v, "attrs")
        else Variable(name, v.dimensions, v._attributes, v.data)
        for name, v in file.variables.items()
    ]
    numeric = {v.name: v for v in variables if getattr(v.data.dtype, "kind", "O") in "fiu"}
    return numeric | {v.name: _wrf_clock(v) for v in variables if v.name == "Times" and v.name not in numeric}


def _wrf_clock(texts: Variable) -> Variable:
    """WRF writes each time as the characters of 2020-01-31_12:00:00."""
    characters = np.ascontiguousarray(texts.data[...])
    stamps = np.char.replace(characters.view(f"S{characters.shape[-1]}").ravel().astype(str), "_", "T")
    seconds = stamps.astype("datetime64[s]").astype(float)
    return Variable(texts.name, texts.dimensions[:1], {"units": "seconds since 1970-01-01"}, seconds)


def _refuse_links(content: bytes) -> None:
    """HDF5 can point to any file of the machine in three ways."""
    import h5py

    with h5py.File(io.BytesIO(content), "r") as file:
        names: list[bytes] = []
        file.id.links.visit(names.append)
        leaves = any(
            file.id.links.get_info(name).type not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT) for name in names
        )
        items = () if leaves else (file.get(name) for name in names)
        if leaves or any(isinstance(item, h5py.Dataset) and (item.external or item.is_virtual) for item in items):
            raise Refusal("links to other files, which are never followed. Save it with its data inside")


def _node_series(
    variables: dict[str, Variable], point: tuple[float, float] | None, most_rows: int, most_cells: int
) -> dict[str, Any]:
    clocks = [v for v in variables.values() if len(v.dimensions) == 1 and " since " in v.text("units")]
    if not clocks:
        raise Refusal("has no time axis, so it holds no readings. Download a time series")
    clock = max(clocks, key=lambda v: (v.data.shape[0], v.name == "valid_time", v.name == v.dimensions[0]))
    if clock.data.shape[0] > most_rows:
        sys.exit(PAST_LIMIT)
    position, place = _node(variables, clock.dimensions[0], point)
    columns: list[tuple[str, str, bytes]] = []
    unchosen: set[str] = set()
    flagged: dict[str, int] = {}
    turned = []
    for variable in variables.values():
        if variable in clocks or clock.dimensions[0] not in variable.dimensions or not _is_wanted(variable):
            continue
        levels = [name for name in variable.dimensions if name != clock.dimensions[0] and name not in position]
        sizes = dict(zip(variable.dimensions, variable.data.shape, strict=True))
        level = next((name for name in levels if sizes[name] <= MOST_LEVELS and _is_level(variables.get(name))), None)
        kept = [name for name in variable.dimensions if name in (clock.dimensions[0], level, "expver")]
        unchosen |= {name for name in levels if name not in kept and sizes[name] > 1}
        if math.prod(sizes[name] for name in kept) + len(columns) * clock.data.shape[0] > most_cells:
            sys.exit(PAST_LIMIT)
        index = tuple(slice(None) if name in kept else position.get(name, 0) for name in variable.dimensions)
        values = _earth_relative(variables, variable, index)
        by_name = [f"{variable.name}_qc", f"qc_{variable.name}", f"{variable.name}_flag"]
        for flags in filter(None, map(variables.get, variable.text("ancillary_variables").split() or by_name)):
            if flags.dimensions == variable.dimensions and (is_bad := flags.bad_flags(index) & ~np.isnan(values)).any():
                values[is_bad], flagged[variable.name] = np.nan, flagged.get(variable.name, 0) + int(is_bad.sum())
        if "wind_to_direction" in (variable.text("standard_name"), variable.name):
            values = np.where(np.abs(values) <= 360, (values + 180) % 360, values)
            turned.append(variable.name)
        if "expver" in kept:  # ERA5's final and preliminary data, each missing where the other is not
            values = np.fmax.reduce(values, axis=kept.index("expver"))
            kept.remove("expver")
        values = np.moveaxis(values, kept.index(clock.dimensions[0]), -1).reshape(-1, clock.data.shape[0])
        for label, series in zip(_level_labels(variables, variable, level), values, strict=True):
            columns.append((*label, series.tobytes()))
    if not columns:
        raise Refusal(f"has no wind among its variables ({', '.join(list(variables)[:12])}). Download the wind too")
    calendar = clock.text("calendar").lower() or "standard"
    return {
        "times": _seconds(clock, calendar).tobytes(),
        "columns": columns,
        "unchosen": sorted(unchosen),
        "flagged": flagged,
        "turned": turned,
        **place,
    }


def _is_wanted(variable: Variable) -> bool:
    standard = variable.text("standard_name")
    if "flag_meanings" in variable.attributes or any(map(_WRF_LEVELS.search, variable.dimensions)):
        return False
    if "_" in standard and not _OF_THE_AIR.search(standard):  # such as a current, or the ship's own speed
        return False
    return bool(_WANTED.search(f"{variable.name} {_meaning(variable)}".lower()))


def _meaning(variable: Variable) -> str:
    told = [variable.text("long_name") or variable.text("description"), variable.text("standard_name")]
    return re.sub(r"_|(?<=[0-9])-", " ", " ".join(dict.fromkeys(text for text in told if text not in ("", "unknown"))))


def _earth_relative(variables: dict[str, Variable], variable: Variable, index: Any) -> np.ndarray:
    """WRF's U10 and V10 run along its grid, which the map's projection turns against the meridians."""
    group = [variables[name] for name in ("U10", "V10", "SINALPHA", "COSALPHA") if name in variables]
    if len(group) < 4 or variable not in group[:2]:
        return variable.values(index)
    at = dict(zip(variable.dimensions, index, strict=True))
    u, v, sine, cosine = (each.values(tuple(at[name] for name in each.dimensions)) for each in group)
    turned: np.ndarray = u * cosine - v * sine if variable is group[0] else v * cosine + u * sine
    return turned


def _is_level(variable: Variable | None) -> bool:
    return bool(variable and re.search(r"height|lev|alt|range|pressure|^z", variable.name.lower()))


def _level_labels(variables: dict[str, Variable], variable: Variable, level: str | None) -> list[tuple[str, str]]:
    """The name and the description of the variable at each level."""
    about = f"{_meaning(variable)} ({variable.text('units')})"
    if level is None:
        scalars = (variables.get(name) for name in variable.text("coordinates").split())
        height = next((v for v in scalars if v and not v.dimensions and "height" in v.name.lower()), None)
        return [(variable.name, f"{about} at {float(height.values()):g} m" if height else about)]
    axis = variables[level]
    if factor := _HECTOPASCALS.get(axis.text("units").lower()):
        return [(f"{variable.name} {at * factor:g} hPa", about) for at in axis.values()]
    is_height = axis.text("units").lower() in _METRES or ("height" in level.lower() and not axis.text("units"))
    return [(f"{variable.name} " + (f"{at:g} m" if is_height else f"(level {at:g})"), about) for at in axis.values()]


def _node(
    variables: dict[str, Variable], time: str, point: tuple[float, float] | None
) -> tuple[dict[str, int], dict[str, Any]]:
    """The index of the chosen node along each of the grid's dimensions, and where it lies."""
    axes = [
        next(
            (v for v in variables.values() if v.text("standard_name") == name or re.fullmatch(short, v.name.lower())),
            None,
        )
        for name, short in _PLACES.items()
    ]
    if not (axes[0] and axes[1]):
        return {}, {"node": None, "nodes": 1}
    sizes = {
        name: size for v in axes if v for name, size in zip(v.dimensions, v.data.shape, strict=True) if name != time
    }
    if math.prod(sizes.values()) > MOST_NODES:
        sys.exit(PAST_LIMIT)

    def spread(axis: Variable) -> np.ndarray:
        own = [name for name in axis.dimensions if name != time]
        values = axis.values(tuple(0 if name == time else slice(None) for name in axis.dimensions) or ...)
        values = values.transpose(sorted(range(len(own)), key=lambda i: list(sizes).index(own[i])))
        return np.broadcast_to(
            values.reshape([sizes[name] if name in own else 1 for name in sizes]), tuple(sizes.values())
        )

    latitudes, longitudes = spread(axes[0]), spread(axes[1])
    index = tuple(size // 2 for size in sizes.values())
    if point:
        index = np.unravel_index(np.nanargmin(_distances(latitudes, longitudes, point)), latitudes.shape)
    node = float(latitudes[index]), float(longitudes[index])
    others = _distances(latitudes, longitudes, node)
    place = {
        "node": node,
        "nodes": int(latitudes.size),
        "distance": float(_distances(latitudes[index], longitudes[index], point)) if point else 0.0,
        "spacing": float(np.sort(others[others > 1e-3])[:4].max(initial=0)),
    }
    return {name: int(at) for name, at in zip(sizes, index, strict=True)}, place


def _distances(latitudes: np.ndarray, longitudes: np.ndarray, point: tuple[float, ...]) -> np.ndarray:
    """Along the great circle [km]."""
    north, east = np.radians(latitudes - point[0]), np.radians(longitudes - point[1])
    chord = (
        np.sin(north / 2) ** 2
        + np.cos(np.radians(latitudes)) * math.cos(math.radians(point[0])) * np.sin(east / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1))))


def _seconds(clock: Variable, calendar: str) -> np.ndarray:
    """Since 1970, with NaN for a missing time or a date that the real calendar lacks."""
    values, units = clock.values(), clock.text("units")
    known = np.flatnonzero(~np.isnan(values))

    def real(value: Any) -> float:
        try:
            day = np.datetime64(f"{value.year:04}-{value.month:02}-{value.day:02}", "s").astype(float)
        except ValueError:
            return math.nan
        return float(day + 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6)

    if units.startswith("nanoseconds"):
        values, units = values / 1e9, units.removeprefix("nano")
    try:
        if calendar in ("standard", "gregorian", "proleptic_gregorian") and len(known):
            first, next_one = cftime.num2date(values[known[0]] + np.arange(2), units, calendar)
            values = real(first) + (values - values[known[0]]) * (next_one - first).total_seconds()
        else:
            values[known] = [real(value) for value in cftime.num2date(values[known], units, calendar)]
    except ValueError:
        raise Refusal(f"counts its time in {units!r}, which cannot be read. Export your site as CSV") from None
    return values.round()
