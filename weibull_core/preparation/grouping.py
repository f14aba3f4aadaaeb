"""Values by sector, and medians and sums by group."""

import numpy as np

from weibull_core.arrays import Floats, Integers

MOST_NARROW_KEYS = 2**14  # so few leave 17 bits for a value in 32, which sort twice as fast as 64
FINEST_BITS = 50  # a float holds no more


def sector_numbers(directions: Floats, count: int) -> Integers:
    """For directions from 0° to 360°. Sectors are centred on north, so 0° and 360° are one. NaN gets −1."""
    numbers = np.floor(directions * count / 360 + 0.5)
    numbers[numbers == count] = 0
    numbers[np.isnan(numbers)] = -1
    return numbers.astype(np.int64)


def wrapped(degrees: Floats) -> Floats:
    """From −180° to 180°."""
    return (degrees + 180) % 360 - 180


def medians_by(keys: Integers, values: Floats, fewest: int) -> tuple[Integers, Floats]:
    """The keys that have enough values, and the median of each, to a 100,000th of the values' range or better."""
    if not len(keys):
        return keys, values
    first, lowest = keys.min(), values.min()
    count = int(keys.max() - first) + 1
    # A key in the high bits and its value in the low ones, so that one plain sort orders every group.
    kind = np.int32 if count < MOST_NARROW_KEYS else np.int64
    bits = min(np.iinfo(kind).bits - 1 - count.bit_length(), FINEST_BITS)
    step = float(values.max() - lowest or 1) / (2**bits - 2)
    packed: Integers = (keys - first).astype(kind) << bits
    packed |= ((values - lowest) / step + 0.5).astype(kind)
    packed.sort()
    bounds = packed.searchsorted(np.arange(0, (count + 1) << bits, 1 << bits, dtype=packed.dtype))
    filled = np.flatnonzero(np.diff(bounds) >= fewest)
    ends = bounds[filled] + bounds[filled + 1]
    middles = packed[np.array([(ends - 1) // 2, ends // 2])] & (2**bits - 1)
    return filled + first, lowest + step * middles.mean(axis=0)


def sums_by(keys: Integers, values: Floats | None, count: int) -> Floats:
    """As `np.bincount`, but far faster where the keys come in long runs, as a record's months and years do."""
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    sums = np.diff(starts, append=len(keys)) if values is None else np.add.reduceat(values, starts, dtype=float)
    return np.bincount(keys[starts], sums, count).astype(float)
