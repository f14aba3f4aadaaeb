"""A doubt as a value: what it is about, what it does to the figures, and the settings that mend it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from weibull_core.arrays import Floats

Remedy = Mapping[str, str | float | bool]  # arguments of `analyse`
SMALL_MEAN, SMALL_POWER = 1.0, 3.0  # percent; a doubt below both is a note, unless it harms something else
INVISIBLE = 0.05  # percent


@dataclass(frozen=True)
class Effect:
    """The change in the figures if a doubt is mended, in percent."""

    mean: float
    power_density: float
    annual_energy: float | None = None

    @classmethod
    def of_factor(cls, factor: float) -> "Effect":
        """Of multiplying every speed."""
        return cls(100 * (factor - 1), 100 * (factor**3 - 1))

    @classmethod
    def between(cls, now: Floats, mended: Floats) -> "Effect | None":
        """From two sets of speeds, with NaN in their gaps. None if either has no wind."""
        return cls.of_moments(mean_and_cube(now), mean_and_cube(mended))

    @classmethod
    def of_moments(cls, now: tuple[float, float], mended: tuple[float, float]) -> "Effect | None":
        """From the means of v and of v³."""
        if not min(*now, *mended) > 0:
            return None
        return cls(100 * (mended[0] / now[0] - 1), 100 * (mended[1] / now[1] - 1))

    @property
    def is_small(self) -> bool:
        return abs(self.mean) < SMALL_MEAN and abs(self.power_density) < SMALL_POWER

    def __str__(self) -> str:
        """It completes "this changes …"."""
        if abs(self.mean) < INVISIBLE:
            return f"the power density by {signed(self.power_density)}"
        return f"the mean by {signed(self.mean)} and the power density by {signed(self.power_density)}"


def signed(percent: float) -> str:
    return "under 0.1%" if abs(percent) < INVISIBLE else f"{percent:+.{int(abs(percent) < 100)}f}%"


def mean_and_cube(speeds: Floats, weights: Floats | None = None) -> tuple[float, float]:
    """The means of v and of v³ over the speeds that are not NaN."""
    if (gaps := np.isnan(speeds)).any():
        speeds, weights = speeds[~gaps], None if weights is None else weights[~gaps]
    if not len(speeds):
        return 0.0, 0.0
    mean, cube = (np.average(each, weights=weights) for each in (speeds, speeds * speeds * speeds))
    return float(mean), float(cube)


@dataclass(frozen=True)
class Notice:
    """An assumption or a doubt. A `minor` one is a note, and the rest are warnings. No code reads the `message`."""

    code: str
    message: str
    minor: bool = False
    subject: str = ""  # a few words; by default those of the code
    effect: Effect | None = None
    remedy: Remedy = field(default_factory=dict, hash=False)
    is_mended: bool = False  # the effect is then what the mending did
    # Other settings, by which a second run gives the effect and its sentence. Until then, the effect is only a guess.
    trial: Mapping[str, object] = field(default_factory=dict, hash=False)
    removes: float | None = None  # the share of the fitted readings that the remedy takes away

    def __post_init__(self) -> None:
        if not self.subject:
            object.__setattr__(self, "subject", self.code.replace("_", " "))


def largest_first(notices: Iterable[Notice]) -> list[Notice]:
    """Warnings before notes. Those without a size follow the others in their own order, and none is said twice."""

    def rank(notice: Notice) -> tuple[bool, float]:
        return notice.minor, -abs(notice.effect.power_density) if notice.effect else 1

    return sorted(dict.fromkeys(notices), key=rank)
