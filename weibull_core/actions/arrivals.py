"""New data: files, a project, a sample, or what was typed. They take the place of the sites."""

from collections.abc import Sequence
from dataclasses import replace

from weibull_core.actions.changes import corrected, with_site_tried
from weibull_core.actions.outcomes import refusable, refused
from weibull_core.actions.side_files import with_curve, with_log
from weibull_core.actions.sorting import into_sites, reference_offers, sort_files
from weibull_core.arrays import Progress
from weibull_core.errors import WindfitError, listed, quoted
from weibull_core.io.cleaning_log import read_log
from weibull_core.project.opening import is_project, read_project
from weibull_core.project.stored import workspace_of
from weibull_core.record import CORRECTIONS, Record, Source
from weibull_core.samples import SAMPLE_SITES
from weibull_core.study.settings import DEFAULTS
from weibull_core.workspace.inputs import CurveFile, Input
from weibull_core.workspace.model import AS_MEASURED, Refusal, Site, Values, Workspace, analyses, checked


@refusable("The files cannot be used.")
def add_files(workspace: Workspace, files: Sequence[Source], progress: Progress = lambda _: None) -> Workspace:
    """Logs and a power curve go with the wind data beside them, or else with the site that is shown."""
    if projects := [file for file in files if is_project(file)]:
        if len(files) > 1:
            raise WindfitError(f"{quoted(projects[0].name)} is a project, which holds its own files. Open it alone.")
        return open_project(workspace, projects[0])
    found = sort_files(files)
    if len(found.curves) > 1:
        raise WindfitError(f"{listed(file.name for file in found.curves)} are all power curves. Give one at a time.")
    curve = next(map(CurveFile, found.curves), None)
    if not found.winds:
        return _with_side_files(replace(workspace, refusal=None), found.logs, curve, workspace.shown)
    sites = [Site(data) for data in into_sites(found.winds, progress)]
    return _with_new_data(workspace, sites, found.logs, curve, progress)


@refusable("The project cannot be opened.")
def open_project(_: Workspace, file: Source) -> Workspace:
    return workspace_of(read_project(file))


def open_sample(workspace: Workspace, name: str) -> Workspace:
    sample = SAMPLE_SITES[name]
    reference = sample.reference_source()
    own = checked({**AS_MEASURED, "reference": reference and Input(reference)})
    return with_sites(workspace, [Site(Input(sample.source()), own)])


@refusable("The data cannot be used.")
def enter(workspace: Workspace, data: Input, height: float | None) -> Workspace:
    """What is typed or pasted takes the shear and the air that were set for it."""
    own = checked({**AS_MEASURED, **set_for_entry(workspace), "height": height})
    return with_sites(workspace, [Site(data, own)])


def set_for_entry(workspace: Workspace) -> Values:
    own = workspace.site.own
    return {name: own.get(name, DEFAULTS[name]) for name in ("shear", "roughness", "density", "elevation", "air_state")}


@refusable("The files cannot be used.")
def correct_refused(workspace: Workspace, corrections: Values) -> Workspace:
    """Read the data that were refused with other options."""
    if not ((refusal := workspace.refusal) and refusal.site):
        return workspace
    site = corrected(refusal.site, corrections)
    if refusal.replaces is not None:
        options = {name: getattr(site.data.options, name) for name in CORRECTIONS}
        in_place = corrected(workspace.sites[refusal.replaces], options)  # its settings may have changed meanwhile
        return with_site_tried(workspace, refusal.replaces, in_place)
    return _with_new_data(workspace, [site], refusal.logs, refusal.curve)


@refusable("The atlas cannot be used.")
def place_atlas(workspace: Workspace, roughness: float, hub_height: float) -> Workspace:
    """Open the wind atlas that was refused for want of these."""
    if not ((refusal := workspace.refusal) and refusal.site):
        return workspace
    site = replace(refusal.site, own=checked({"roughness": roughness}))
    at_the_hub = replace(workspace, shared=checked({**workspace.shared, "hub_height": hub_height}))
    taken = _with_new_data(at_the_hub, [site], refusal.logs, refusal.curve)
    return refused(workspace, taken.refusal) if taken.refusal else taken


def with_sites(
    workspace: Workspace, sites: Sequence[Site], progress: Progress = lambda _: None, shown: str | None = None
) -> Workspace:
    """The site with the key `shown` is shown, or else the first with a fit, a would-be reference last."""
    for done, site in enumerate(sites, 1):
        site.data.outcome(progress if len(sites) == 1 else lambda _: None)
        if len(sites) > 1:
            progress(done / len(sites))
    tried = Workspace(tuple(sites), 0, workspace.shared, workspace.curve)
    found = analyses(tried)
    if not (fitted := [index for index, one in enumerate(found) if not isinstance(one, str)]):
        return refused(workspace, Refusal(f"{sites[0].data.name} cannot be used.", str(found[0]), sites[0]))
    references = _would_be_references(sites)
    return replace(tried, shown=min(fitted, key=lambda index: (sites[index].key != shown, index in references)))


def _with_new_data(
    workspace: Workspace,
    sites: Sequence[Site],
    logs: Sequence[Source],
    curve: CurveFile | None,
    progress: Progress = lambda _: None,
) -> Workspace:
    taken = with_sites(workspace, sites, progress)
    if taken.refusal:
        return refused(workspace, replace(taken.refusal, logs=tuple(logs), curve=curve))
    return _with_side_files(taken, logs, curve, 0 if len(sites) == 1 else None)


def _with_side_files(
    workspace: Workspace, logs: Sequence[Source], curve: CurveFile | None, owner: int | None
) -> Workspace:
    remarks = []
    for log in logs:
        try:
            index = _owner_of(log, workspace) if owner is None else owner
            workspace = workspace.with_site(index, with_log(workspace.sites[index], log))
        except WindfitError as failure:
            raise WindfitError(f"{quoted(log.name)} is a cleaning log. {failure}") from None
        remarks.append(f"{log.name} is used as the cleaning log of {workspace.sites[index].data.name}.")
    if curve:
        workspace = with_curve(workspace, curve)
        remarks.append(f"{curve.source.name} is used as the turbine's power curve.")
    return replace(workspace, remark=" ".join(remarks))


def _owner_of(log: Source, workspace: Workspace) -> int:
    """The site whose sensors it names most often. Of equals, a would-be reference gives way."""
    references = _would_be_references(workspace.sites)
    merits = {}
    for index, site in enumerate(workspace.sites):
        if isinstance(record := site.data.outcome(), Record) and record.channels:
            entries = read_log(log, record.detection.date_order)
            merits[index] = (
                sum(bool(entry.among(record.channels.sensors)) for entry in entries),
                index not in references,
            )
    best = [index for index, merit in merits.items() if merit == max(merits.values())]
    if len(best) != 1:
        raise WindfitError(
            "It does not say which site it is for. Upload the wind data, show that site, and add the log."
        )
    return best[0]


def _would_be_references(sites: Sequence[Site]) -> set[int]:
    return {long for long, _ in reference_offers([site.data for site in sites])}
