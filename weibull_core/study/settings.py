"""Every setting, declared once. The command line, projects, the reproducing command and the page's state follow it."""

from dataclasses import dataclass, field, fields, replace
from datetime import date
from enum import Enum
from functools import cached_property
from typing import Any

from weibull_core import air, limits
from weibull_core.certainty.bootstrap import RESAMPLES
from weibull_core.climate.periods import GROUPINGS
from weibull_core.climate.scaling import DEFAULT_SHEAR, SHEAR_RANGE
from weibull_core.climate.sectors import SECTOR_COUNTS
from weibull_core.energy.library import DEFAULT_TURBINE, reference_turbines
from weibull_core.energy.losses import LOSSES, UNCERTAINTIES, Percents
from weibull_core.energy.turbines import Turbine
from weibull_core.fitting.measures import MEASURES, RANKING_MEASURES
from weibull_core.fitting.registry import WEIBULL_ESTIMATORS
from weibull_core.preparation.cleaning import CLEANINGS
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.preparation.time_weights import WEIGHTINGS
from weibull_core.record import HEIGHT_RANGE, Record
from weibull_core.study.setting_kinds import (
    Changes,
    Choice,
    Choices,
    Day,
    Estimators,
    Kind,
    Loaded,
    NamedPercents,
    Number,
    Numbers,
    Switch,
    Words,
)

DENSITY_FROM_FILE, MEASURED_SHEAR = "file", "measured"
LONGEST_NAME, LONGEST_NOTES = 120, 1_500  # characters
MOST_HEIGHTS = 12
PERIOD_MEASURES = ("rmse", "r2", "reduced_chi2")
SECTIONS = (
    "data",
    "cleaning",
    "fits",
    "certainty",
    "long-term",
    "energy",
    "site",
    "periods",
    "diagnostics",
    "formulas",
)


class Stage(Enum):
    """Where a setting acts. The values head the command line's help."""

    SITE = "site"
    CLEANING = "cleaning and the long term"
    FIT = "fit"
    VIEW = "ranking and sectors"
    EXTRA = "slower results"
    REPORT = "report"


REFITTING = (Stage.CLEANING, Stage.FIT)  # the later stages are arithmetic on finished fits


@dataclass(frozen=True)
class Declaration:
    default: Any
    kind: Kind
    stage: Stage
    noun: str  # what messages call it
    help: str  # of its flag; without it there is no flag
    is_shared: bool  # by all the sites of a workspace, and with the next file; the rest are a site's own


def setting(default: Any, kind: Kind, stage: Stage, noun: str, help: str = "", is_shared: bool = False) -> Any:
    return field(default=default, metadata={Declaration: Declaration(default, kind, stage, noun, help, is_shared)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The names are those of `analyse`, which documents them. None stands for the default."""

    height: float | None = setting(
        None, Number(*HEIGHT_RANGE, "m"), Stage.SITE, "measurement height", "of the measurement"
    )
    hub_height: float | None = setting(
        None,
        Number(*HEIGHT_RANGE, "m"),
        Stage.SITE,
        "hub height",
        "without it, nothing is extrapolated",
        is_shared=True,
    )
    heights: tuple[float, ...] = setting(
        (),
        Numbers(*HEIGHT_RANGE, MOST_HEIGHTS, "m"),
        Stage.SITE,
        "height",
        "adds the figures at each of these",
        is_shared=True,
    )
    shear: float | str = setting(
        DEFAULT_SHEAR,
        Number(*SHEAR_RANGE, word=MEASURED_SHEAR),
        Stage.SITE,
        "shear exponent",
        "the power law's exponent",
    )
    roughness: float | None = setting(
        None, Number(0, HEIGHT_RANGE[1], "m"), Stage.SITE, "roughness length", "the log law, in place of an exponent"
    )
    density: float | str = setting(
        air.STANDARD_DENSITY,
        Number(*air.DENSITY_RANGE, "kg/m³", word=DENSITY_FROM_FILE),
        Stage.SITE,
        "air density",
        "of the air",
    )
    elevation: float | None = setting(
        None, Number(*air.ELEVATION_RANGE, "m"), Stage.SITE, "elevation", "of the ground, which gives the density"
    )
    # The temperature [°C] and pressure [hPa] from which the page worked out the density.
    air_state: tuple[float, ...] = setting(
        (), Numbers(air.TEMPERATURE_RANGE[0], air.PRESSURE_RANGE[1], most=2), Stage.SITE, "temperature and pressure"
    )
    turbine: Turbine = setting(reference_turbines()[DEFAULT_TURBINE], Loaded(), Stage.SITE, "turbine", is_shared=True)
    rotor_diameter: float | None = setting(
        None, Number(0.1, 500, "m"), Stage.SITE, "rotor diameter", "adds the power through the rotor", is_shared=True
    )
    loss: Percents = setting((), NamedPercents(), Stage.SITE, "loss", ", ".join(LOSSES))
    uncertainty: Percents = setting((), NamedPercents(), Stage.SITE, "uncertainty", ", ".join(UNCERTAINTIES))

    clean: str = setting("proven", Choice(CLEANINGS), Stage.CLEANING, "cleaning", "which flagged readings to remove")
    exclusions: tuple[Exclusion, ...] = setting((), Loaded(), Stage.CLEANING, "cleaning log")
    log_name: str = setting("cleaning-log.csv", Words(1_000), Stage.REPORT, "log's name")
    merge_booms: bool = setting(
        False, Switch(), Stage.CLEANING, "merging of booms", "merge the two cups at the speed's height"
    )
    reference: Record | None = setting(None, Loaded(), Stage.CLEANING, "reference")
    # False keeps the reference, but shows the measured period.
    long_term: bool = setting(True, Switch(), Stage.VIEW, "long-term view")

    class_width: float | None = setting(
        None, Number(0.001, limits.SPEED, "m/s"), Stage.FIT, "class width", "at the measured height; default: automatic"
    )
    calm_threshold: float = setting(
        0.0, Number(0, limits.SPEED, "m/s"), Stage.FIT, "calm threshold", "speeds up to it are calm"
    )
    readings: int | None = setting(
        None, Number(5, 1e12, is_whole=True), Stage.FIT, "number of readings", "the number behind a table of shares"
    )
    start: date | None = setting(None, Day(), Stage.FIT, "first day", "the first day to include")
    end: date | None = setting(None, Day(), Stage.FIT, "last day", "the last day to include")
    remove_extremes: bool = setting(
        False, Switch(), Stage.FIT, "removal of extreme readings", "leave out readings beyond the 3H fence"
    )
    weighting: str = setting(
        "none",
        Choice(WEIGHTINGS),
        Stage.FIT,
        "weighting",
        "count each reading by its time, and each calendar month by its length too",
    )
    spread_days: bool = setting(
        False,
        Switch(),
        Stage.FIT,
        "spreading of days",
        "model the hours of daily means from each day's hourly extremes",
    )
    estimators: tuple[str, ...] = setting(
        WEIBULL_ESTIMATORS,
        Estimators(WEIBULL_ESTIMATORS),
        Stage.FIT,
        "estimator",
        "by id, letters or name",
        is_shared=True,
    )

    measure: str = setting("rmse", Choice(RANKING_MEASURES), Stage.VIEW, "measure", "ranks the fits", is_shared=True)
    sectors: int = setting(
        SECTOR_COUNTS[0],
        Choice(SECTOR_COUNTS),
        Stage.VIEW,
        "number of sectors",
        "of the rose and the .tab",
        is_shared=True,
    )

    intervals: bool = setting(
        False, Switch(), Stage.EXTRA, "intervals", "add 95% intervals and statistical ties", is_shared=True
    )
    resamples: int = setting(
        RESAMPLES, Number(100, 10_000, is_whole=True), Stage.EXTRA, "number of resamples", is_shared=True
    )
    periods: bool = setting(
        False, Switch(), Stage.EXTRA, "periods", "add fits by year, month, season and hour", is_shared=True
    )
    other_laws: bool = setting(
        False,
        Switch(),
        Stage.EXTRA,
        "other laws",
        "add the mixture, gamma, lognormal and shifted Weibull",
        is_shared=True,
    )

    group_by: str | None = setting(
        None,
        Choice(GROUPINGS),
        Stage.REPORT,
        "grouping",
        "the periods that a report gives in full; default: months and years",
        is_shared=True,
    )
    period_measures: tuple[str, ...] = setting(
        PERIOD_MEASURES, Choices(MEASURES), Stage.REPORT, "measure", "tabulated by period", is_shared=True
    )
    brief: bool = setting(
        False, Switch(), Stage.REPORT, "brief report", "a report of at most four pages", is_shared=True
    )
    sections: tuple[str, ...] = setting(
        SECTIONS, Choices(SECTIONS), Stage.REPORT, "section", "of the full report", is_shared=True
    )
    site_name: str = setting("", Words(LONGEST_NAME), Stage.REPORT, "site name", "for the title")
    author: str = setting("", Words(LONGEST_NAME), Stage.REPORT, "author", "for the byline", is_shared=True)
    notes: str = setting("", Words(LONGEST_NOTES), Stage.REPORT, "notes", "for the first page")
    # What the recommendation changed, if it was asked for.
    applied: tuple[tuple[str, str | bool], ...] | None = setting(None, Changes(), Stage.REPORT, "recommendation")

    def __post_init__(self) -> None:
        for name, declared in DECLARATIONS.items():
            if (value := getattr(self, name)) is not declared.default:
                value = declared.default if value is None else declared.kind.checked(declared.noun, value)
                object.__setattr__(self, name, value)

    def of_stages(self, *stages: Stage) -> dict[str, Any]:
        return {name: getattr(self, name) for name, declared in DECLARATIONS.items() if declared.stage in stages}

    @property
    def cup_target(self) -> float | None:
        """The height whose nearest cup is fitted. A typed measurement height belongs to the reader's first choice."""
        return None if self.height else self.hub_height

    @cached_property
    def fit_options(self) -> "Settings":
        """Those that change a fit, with the rest at their defaults."""
        return replace(Settings(**self.of_stages(*REFITTING)), reference=self.reference if self.long_term else None)


DECLARATIONS: dict[str, Declaration] = {each.name: each.metadata[Declaration] for each in fields(Settings)}
DEFAULTS = {name: declared.default for name, declared in DECLARATIONS.items()}
SHARED = tuple(name for name, declared in DECLARATIONS.items() if declared.is_shared)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"
