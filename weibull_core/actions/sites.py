"""Choose among the sites of a comparison, and turn one site into several or several into one."""

from dataclasses import replace
from datetime import date

from weibull_core.actions.arrivals import with_sites
from weibull_core.actions.changes import with_site_tried
from weibull_core.actions.outcomes import dismiss, refusable
from weibull_core.arrays import Progress
from weibull_core.io.containers.unpacking import source_of_files
from weibull_core.record import Record, Source
from weibull_core.workspace.inputs import Input
from weibull_core.workspace.model import Site, Workspace

MOST_STATIONS = 50


def show(workspace: Workspace, key: str) -> Workspace:
    index = workspace.index_of(key)
    return workspace if index is None else with_site_tried(workspace, index, workspace.sites[index])


def remove(workspace: Workspace, key: str) -> Workspace:
    if workspace.index_of(key) is None or len(workspace.sites) == 1:
        return workspace
    rest = [site for site in workspace.sites if site.key != key]
    return with_sites(workspace, rest, shown=workspace.site.key)


def keep_only_shown(workspace: Workspace) -> Workspace:
    return with_sites(workspace, [workspace.site])


def files_of(workspace: Workspace) -> list[Source]:
    sources = filter(None, (site.data.source for site in workspace.sites))
    return list(dict.fromkeys(file for source in sources for file in source.each_file))


@refusable("The files cannot be joined.")
def join_files(workspace: Workspace, progress: Progress = lambda _: None) -> Workspace:
    if len(workspace.sites) == 1 or len(files := files_of(workspace)) < 2:
        return workspace
    return with_sites(workspace, [Site(Input(source_of_files(files)))], progress)


def compare_files(workspace: Workspace, progress: Progress = lambda _: None) -> Workspace:
    if not any(site.data.source and site.data.source.files for site in workspace.sites):
        return dismiss(workspace)
    return with_sites(workspace, [Site(Input(file)) for file in files_of(workspace)], progress)


def compare_stations(workspace: Workspace, progress: Progress = lambda _: None) -> Workspace:
    """Each starts with the file's settings."""
    site = workspace.site
    if len(workspace.sites) > 1 or not (stations := site.data.record.detection.stations[:MOST_STATIONS]):
        return workspace
    return with_sites(
        workspace, [replace(site, data=site.data.corrected({"station": name})) for name in stations], progress
    )


def common_period(workspace: Workspace) -> tuple[date, date] | None:
    """The days that all the dated sites span."""
    records = [site.data.outcome() for site in workspace.sites]
    spans = [record.span for record in records if isinstance(record, Record) and record.span]
    if len(spans) < 2:
        return None
    first, last = max(span[0] for span in spans), min(span[1] for span in spans)
    return (first.astype("datetime64[D]").item(), last.astype("datetime64[D]").item()) if first < last else None
