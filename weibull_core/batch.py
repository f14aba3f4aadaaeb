"""Many sites in one table."""

import inspect
import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import replace
from pathlib import Path
from typing import Any

from weibull_core.api import analyse, analysis_of
from weibull_core.arguments import settings_of
from weibull_core.arrays import Progress
from weibull_core.errors import WindfitError, quoted
from weibull_core.io.reader import source_of
from weibull_core.project.stored import Project, StoredSite, plain_settings
from weibull_core.record import CORRECTIONS, ReadOptions, Record, Summary
from weibull_core.render.plain_data import as_plain_data
from weibull_core.study.analysis import Analysis
from weibull_core.study.settings import DECLARATIONS, SHARED, Stage, flag_of
from weibull_core.views.comparison import ComparedSite, SiteRow, compared_site, failed_row, site_row
from weibull_core.workspace.inputs import Input
from weibull_core.workspace.model import Workspace, analyses

Subject = Path | StoredSite
Options = dict[str, Any]
Job = Callable[[Subject, Options], ComparedSite]
_MOVING_FIGURES = (Stage.SITE, Stage.FIT, Stage.VIEW)


def compare(
    paths: Iterable[str | os.PathLike[str]],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> list[SiteRow]:
    """A row for each file, in the order given. A file that fails has its reason under "error", and stops nothing.

    `options` are those of `analyse`. Without an executor, the files are read one after another.
    """
    return [site.row for site in for_each_file(row_alone, list(map(Path, paths)), executor, progress, options)]


def row_alone(subject: Subject, options: Options) -> ComparedSite:
    return ComparedSite(site_row(analyse(subject, **options).to_dict()))


def for_a_report(subject: Subject, options: Options) -> ComparedSite:
    return site_of(analysis_of(subject, **options))


def for_a_project(subject: Subject, options: Options) -> ComparedSite:
    analysis = analysis_of(subject, **options)
    return replace(site_of(analysis), stored=StoredSite.of(analysis))


def site_of(analysis: Analysis) -> ComparedSite:
    def compute() -> ComparedSite:
        plain = analysis.using(intervals=False, periods=False, other_laws=False)
        return compared_site(plain, site_row(as_plain_data(plain)))

    return analysis.once("compared", compute)


def compared(workspace: Workspace) -> list[ComparedSite]:
    return [
        _failed(site.data, found) if isinstance(found, str) else site_of(found)
        for site, found in zip(workspace.sites, analyses(workspace), strict=True)
    ]


def project_of_batch(subjects: Sequence[Subject], sites: Sequence[ComparedSite], options: Options) -> Project:
    """A file that failed is kept, so that it can be corrected on the page. One site at least must have a fit."""
    shown, first = next((index, site.stored) for index, site in enumerate(sites) if site.stored)
    for stored in filter(None, (site.stored for site in sites)):
        differing = [name for name in SHARED if _shared_value(stored, name) != _shared_value(first, name)]
        if name := next((name for name in differing if DECLARATIONS[name].stage in _MOVING_FIGURES), None):
            raise WindfitError(
                f"The sites of a project share their {DECLARATIONS[name].noun}, and {quoted(stored.data.name)} has "
                f"another than {quoted(first.data.name)}. Give {flag_of(name)} for all."
            )
    entries = [site.stored or _unfitted(subject, first, options) for subject, site in zip(subjects, sites, strict=True)]
    return Project(entries, shown)


def _shared_value(site: StoredSite, name: str) -> object:
    return site.turbine if name == "turbine" else site.settings[name]


def _unfitted(subject: Subject, fitted: StoredSite, options: Options) -> StoredSite:
    reading = {name: value for name, value in options.items() if name in CORRECTIONS}
    given = {name: value for name, value in options.items() if name not in (*CORRECTIONS, "recommended", "turbine")}
    if isinstance(subject, StoredSite):
        data, reference, saved = subject.data.overridden(reading), subject.reference, subject.settings
    else:
        data, reference, saved = Input(source_of(subject), ReadOptions(**reading)), None, {}
    settings = settings_of(Record(Summary(), saved=saved), data.options, given)
    if "reference" in given:
        reference = Input.to_save(settings.reference) if settings.reference else None
    shared = {name: value for name, value in fitted.settings.items() if name in SHARED}
    return StoredSite(data, reference, fitted.turbine, plain_settings(settings) | shared)


def for_each_file(
    job: Job, subjects: Sequence[Subject], executor: Executor | None, progress: Progress | None, options: Options
) -> list[ComparedSite]:
    inspect.signature(analyse).bind(None, **options)  # a misspelt option is the caller's fault, not every file's
    sites: dict[int, ComparedSite] = {}
    for index, site in _finished(job, subjects, executor, options):
        sites[index] = site
        if progress:
            progress(len(sites) / len(subjects))
    return [sites[index] for index in range(len(subjects))]


def _finished(
    job: Job, subjects: Sequence[Subject], executor: Executor | None, options: Options
) -> Iterable[tuple[int, ComparedSite]]:
    if executor is None:
        yield from enumerate(_attempt(job, subject, options) for subject in subjects)
        return
    futures = {executor.submit(_attempt, job, subject, options): index for index, subject in enumerate(subjects)}
    for future in as_completed(futures):
        index = futures[future]
        if failure := future.exception():
            yield index, _failed(subjects[index], f"The worker stopped: {failure!r}")
        else:
            yield index, future.result()


def _attempt(job: Job, subject: Subject, options: Options) -> ComparedSite:
    try:
        return job(subject, options)
    except WindfitError as failure:
        return _failed(subject, str(failure))


def _failed(subject: Subject | Input, reason: str) -> ComparedSite:
    if isinstance(subject, Path):
        return ComparedSite(failed_row(subject.name, reason))
    data = subject.data if isinstance(subject, StoredSite) else subject
    return ComparedSite(failed_row(data.name, reason) | {"station": data.options.station})
