"""Give a site its reference or its cleaning log, and the workspace its power curve."""

from collections.abc import Sequence
from dataclasses import replace

from weibull_core.actions.changes import change
from weibull_core.actions.outcomes import refusable
from weibull_core.io.cleaning_log import read_log
from weibull_core.io.containers.unpacking import source_of_files
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.project.opening import is_project, read_project
from weibull_core.record import Source
from weibull_core.study.settings import DEFAULTS
from weibull_core.workspace.inputs import CurveFile, Input
from weibull_core.workspace.model import Site, Values, Workspace, checked

_NO_REFERENCE = "The reference cannot be used."


@refusable(_NO_REFERENCE)
def add_reference(workspace: Workspace, files: Sequence[Source]) -> Workspace:
    source = source_of_files(files)
    project = read_project(source) if is_project(source) else None
    reference = project.sites[project.shown].data if project else Input(source)
    return workspace.with_site(workspace.shown, _with_reference(workspace.site, reference))


@refusable(_NO_REFERENCE)
def correct_reference(workspace: Workspace, corrections: Values) -> Workspace:
    if not (reference := workspace.site.own.get("reference")):
        return workspace
    return workspace.with_site(workspace.shown, _with_reference(workspace.site, reference.corrected(corrections)))


@refusable(_NO_REFERENCE)
def use_as_reference(workspace: Workspace, long_key: str, short_key: str) -> Workspace:
    """The long record leaves the comparison."""
    long, short = workspace.index_of(long_key), workspace.index_of(short_key)
    if long is None or short is None:
        return workspace
    sites = list(workspace.sites)
    sites[short] = _with_reference(sites[short], sites[long].data)
    del sites[long]
    return replace(workspace, sites=tuple(sites), shown=short - (long < short), refusal=None)


def _with_reference(site: Site, reference: Input) -> Site:
    if reference.record.is_pooled:  # the Long term page names the station, and offers the others
        reference = reference.corrected({"station": reference.record.detection.stations[0]})
    return replace(site, own=checked({**site.own, "reference": reference, "long_term": True}))


@refusable("The cleaning log cannot be used, so the excluded periods stay as they were.")
def add_log(workspace: Workspace, log: Source) -> Workspace:
    return workspace.with_site(workspace.shown, with_log(workspace.site, log))


def with_log(site: Site, log: Source) -> Site:
    entries, earlier = read_log(log, site.data.record.detection.date_order), site.own.get("exclusions", ())
    merged = tuple(dict.fromkeys([*earlier, *entries]))
    name = log.name if set(merged) == set(entries) else DEFAULTS["log_name"]
    return replace(site, own=checked({**site.own, "exclusions": merged, "log_name": name}))


def edit_log(workspace: Workspace, added: Sequence[Exclusion] = (), removed: Sequence[Exclusion] = ()) -> Workspace:
    entries = dict.fromkeys([*workspace.site.own.get("exclusions", ()), *added])
    log = tuple(entry for entry in entries if entry not in removed)
    return change(workspace, {"exclusions": log, "log_name": DEFAULTS["log_name"]})


@refusable("The power curve cannot be used, so the turbine stays as it was.")
def add_curve(workspace: Workspace, source: Source) -> Workspace:
    return with_curve(workspace, CurveFile(source))


def with_curve(workspace: Workspace, curve: CurveFile) -> Workspace:
    return replace(workspace, curve=curve, shared={**workspace.shared, "turbine": curve})
