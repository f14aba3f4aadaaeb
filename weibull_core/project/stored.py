"""A project apart from its file format, and the way between it and a workspace."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from weibull_core.energy.library import library
from weibull_core.errors import WindfitError, quoted
from weibull_core.io.reader import for_hub
from weibull_core.notices import Notice
from weibull_core.record import ReadOptions, Record
from weibull_core.study.analysis import Analysis
from weibull_core.study.making import make_study
from weibull_core.study.saved_figures import headline_figures
from weibull_core.study.settings import DEFAULTS, SHARED, Settings
from weibull_core.workspace.inputs import CurveFile, Input
from weibull_core.workspace.model import AS_MEASURED, AUTOMATIC, Site, Workspace, analyses, checked

SITE_CHOSEN = "site_chosen"


@dataclass(frozen=True)
class StoredSite:
    """With every setting as it was in force, the shared ones too, so that it opens alone to the same figures."""

    data: Input
    reference: Input | None
    turbine: str | CurveFile
    settings: Mapping[str, Any]  # all but those two
    figures: Mapping[str, float] = field(default_factory=dict)
    unmeasured: tuple[str, ...] = ()  # settings that are to be measured, but had their default for want of sensors
    heights_aside: Mapping[float | None, float] = field(default_factory=dict)

    @classmethod
    def of(cls, analysis: Analysis) -> "StoredSite":
        settings, turbine = analysis.settings, analysis.turbine
        return cls(
            Input.to_save(analysis.study.record),
            Input.to_save(settings.reference) if settings.reference else None,
            CurveFile(turbine.source) if turbine.source else str(turbine.id),
            plain_settings(settings),
            headline_figures(analysis),
        )

    def opened(self) -> Input:
        """The data, which know what they were saved with."""
        turbine = self.turbine.turbine if isinstance(self.turbine, CurveFile) else library()[self.turbine]
        values = {**self.settings, "turbine": turbine, "reference": self.reference and self.reference.record}
        settings = Settings(**values)
        saved = replace(self.data.saved, cup_target=settings.cup_target, settings=values)
        is_version_1 = self.data.source and not (saved.choices or self.figures)
        figures = _figures_of_version_1(self.data, settings) if is_version_1 else self.figures
        return replace(self.data, saved=replace(saved, figures=figures))

    def record(self, overrides: ReadOptions) -> Record:
        stored = replace(self, settings={**self.settings, "height": None}) if overrides.height else self
        return stored.opened().overridden(overrides.given()).record


@dataclass(frozen=True)
class Project:
    sites: Sequence[StoredSite]
    shown: int = 0
    is_hub_automatic: bool = False
    curve: CurveFile | None = None

    def record(self, overrides: ReadOptions) -> Record:
        """Of the site that was shown."""
        record = self.sites[self.shown].record(overrides)
        if len(self.sites) == 1:
            return record
        message = (
            f"The project holds {len(self.sites)} sites, and this is {quoted(record.options.station or record.name)} "
            "alone. `windfit batch` and the dashboard open them all."
        )
        return replace(record, notices=(Notice(SITE_CHOSEN, message), *record.notices))


def plain_settings(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in DEFAULTS if name not in ("reference", "turbine")}


def _figures_of_version_1(data: Input, settings: Settings) -> dict[str, float]:
    """It stored none. But its release fitted the highest cup whatever the hub, and what that gave can be redone."""
    with suppress(WindfitError):
        if for_hub(highest := data.record, settings.cup_target) is not highest:
            figures = headline_figures(Analysis(make_study(highest, settings.fit_options), settings))
            return {name: figures[name] for name in ("mean", "k", "c") if name in figures}
    return {}


def project_of(workspace: Workspace) -> Project:
    def stored(site: Site, analysis: Analysis | str) -> StoredSite:
        if isinstance(analysis, str):
            values = {**workspace.shared_in_force, **site.own}
            turbine = values.get("turbine", DEFAULTS["turbine"])
            turbine = turbine if isinstance(turbine, CurveFile) else turbine.id
            entry = StoredSite(site.data, values.get("reference"), turbine, plain_settings(Settings(**values)))
        else:
            asked = [name for name, word in AS_MEASURED.items() if site.own.get(name) == word]
            unmeasured = tuple(name for name in asked if getattr(analysis.settings, name) != AS_MEASURED[name])
            entry = replace(StoredSite.of(analysis), unmeasured=unmeasured)
        return replace(entry, heights_aside=site.heights_aside)

    sites = list(map(stored, workspace.sites, analyses(workspace)))
    return Project(sites, workspace.shown, workspace.shared.get("hub_height") == AUTOMATIC, workspace.curve)


def workspace_of(project: Project) -> Workspace:
    def site(stored: StoredSite) -> Site:
        own = {name: value for name, value in stored.settings.items() if name not in SHARED}
        own |= {name: AS_MEASURED[name] for name in stored.unmeasured} | {"reference": stored.reference}
        return Site(replace(stored, turbine=shown.turbine).opened(), checked(own), stored.heights_aside)

    shown = project.sites[project.shown]
    shared = {name: value for name, value in shown.settings.items() if name in SHARED}
    shared["turbine"] = shown.turbine if isinstance(shown.turbine, CurveFile) else library()[shown.turbine]
    if project.is_hub_automatic:
        shared["hub_height"] = AUTOMATIC
    curve = shown.turbine if isinstance(shown.turbine, CurveFile) else project.curve
    return Workspace(tuple(map(site, project.sites)), project.shown, checked(shared), curve)
