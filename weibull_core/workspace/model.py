"""The workspace, and the analyses that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from weibull_core.climate.scaling import DEFAULT_HEIGHT
from weibull_core.errors import WindfitError
from weibull_core.record import Detection, Record, Source
from weibull_core.study.analysis import Analysis
from weibull_core.study.heights import at_heights
from weibull_core.study.measured import measured_air, shear_towards
from weibull_core.study.settings import DEFAULTS, DENSITY_FROM_FILE, MEASURED_SHEAR, Settings
from weibull_core.workspace.inputs import CurveFile, Input

HUB_HEIGHTS = (80.0, 100.0, 120.0, 150.0, 200.0, 250.0, 300.0)
AUTOMATIC = "automatic"  # as a hub height: the first of those that is above every site's highest cup
AS_MEASURED = {"shear": MEASURED_SHEAR, "density": DENSITY_FROM_FILE}  # data that measure none get the default

# By the names of `Settings`, and only those that are not at their default.
# But a reference is an `Input`, and a turbine from a file is a `CurveFile`.
Values = Mapping[str, Any]


@dataclass(frozen=True)
class Site:
    data: Input
    own: Values = field(default_factory=AS_MEASURED.copy)
    # Heights typed for the file's other columns, by the height that the file gives those.
    heights_aside: Mapping[float | None, float] = field(default_factory=dict)
    undo: Values = field(default_factory=dict, compare=False)  # the settings as they were before the remedies

    @property
    def key(self) -> str:
        """It tells the sites of a workspace apart, and holds no data."""
        return repr((self.data.name, self.data.source and self.data.source.digest, self.data.options.station))

    @cached_property
    def _latest(self) -> dict[Settings, Analysis]:
        return {}

    def analysis(self, shared: Values) -> Analysis:
        asked = settings_from({**shared, **self.own})
        if asked not in self._latest:
            study, settings = self.data.study(asked), asked
            if settings.shear == MEASURED_SHEAR and not shear_towards(study, settings.hub_height):
                settings = replace(settings, shear=DEFAULTS["shear"])
            if settings.density == DENSITY_FROM_FILE and not measured_air(study):
                settings = replace(settings, density=DEFAULTS["density"])
            at_heights(analysis := Analysis(study, settings))  # a height that cannot be reached is refused now
            self._latest.clear()
            self._latest[asked] = analysis
        return self._latest[asked]


@dataclass(frozen=True)
class Refusal:
    """Why an action changed nothing. Data that were refused are kept, so that a wrong guess can be corrected."""

    title: str
    message: str
    site: Site | None = None
    replaces: int | None = None  # the site that it is a correction of; None for new data
    logs: tuple[Source, ...] = ()  # which came with new data
    curve: CurveFile | None = None

    @property
    def detection(self) -> Detection:
        return self.site.data.outcome().detection if self.site else Detection()


@dataclass(frozen=True)
class Workspace:
    """The site that is shown always has an analysis. Only an empty workspace shows none."""

    sites: tuple[Site, ...] = ()
    shown: int = 0
    shared: Values = field(default_factory=lambda: {"hub_height": AUTOMATIC})
    curve: CurveFile | None = None  # it stays on offer while a library turbine is tried
    refusal: Refusal | None = None
    remark: str = field(default="", compare=False)  # what the last action made of files that were no wind data

    @property
    def site(self) -> Site:
        return self.sites[self.shown]

    @property
    def analysis(self) -> Analysis:
        return self.site.analysis(self.shared_in_force)

    @cached_property
    def shared_in_force(self) -> Values:
        if self.shared.get("hub_height") != AUTOMATIC:
            return self.shared
        records = [record for site in self.sites if isinstance(record := site.data.outcome(), Record)]
        highest = max(map(_highest_cup, records), default=DEFAULT_HEIGHT)
        return {**self.shared, "hub_height": next((hub for hub in HUB_HEIGHTS if hub > highest), highest)}

    def with_site(self, index: int, site: Site) -> "Workspace":
        return replace(self, sites=(*self.sites[:index], site, *self.sites[index + 1 :]))

    def index_of(self, key: str) -> int | None:
        return next((index for index, site in enumerate(self.sites) if site.key == key), None)


def _highest_cup(record: Record) -> float:
    """Whichever column is read, so that trying another does not move the hub."""
    cups = record.channels.all("speed") if record.channels else []
    return float(max(filter(None, [record.height, *(cup.height for cup in cups)]), default=DEFAULT_HEIGHT))


def analyses(workspace: Workspace) -> list[Analysis | str]:
    """For each site, or why it has none."""
    found: list[Analysis | str] = []
    for site in workspace.sites:
        try:
            found.append(site.analysis(workspace.shared_in_force))
        except WindfitError as failure:
            found.append(str(failure))
    return found


def settings_from(values: Values) -> Settings:
    loaded = dict(values)
    if isinstance(reference := values.get("reference"), Input):
        loaded["reference"] = reference.record
    if isinstance(curve := values.get("turbine"), CurveFile):
        loaded["turbine"] = curve.turbine
    return Settings(**loaded)


def checked(values: Values) -> Values:
    """In their one standard form, so that equal settings give equal workspaces."""
    plain = {name: value for name, value in values.items() if (name, value) != ("hub_height", AUTOMATIC)}
    settings = Settings(**plain)
    standard = {**values} | {name: getattr(settings, name) for name in plain}
    return {name: value for name, value in standard.items() if value != DEFAULTS[name]}
