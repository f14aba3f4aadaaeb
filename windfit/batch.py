"""`windfit batch`: the files of a folder, or the sites of a project, side by side."""

import multiprocessing
import os
import re
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

from weibull_core import WindfitError
from weibull_core.arguments import side_files
from weibull_core.batch import (
    Job,
    Options,
    Subject,
    for_a_project,
    for_a_report,
    for_each_file,
    project_of_batch,
    row_alone,
)
from weibull_core.errors import quoted
from weibull_core.io.containers.unpacking import parts_of
from weibull_core.io.reader import source_of
from weibull_core.outputs import is_same_file, require_ending, require_no_overwriting, write_files
from weibull_core.project.saving import packed
from weibull_core.reading import project_in, sites_in
from weibull_core.render.files import item_file, rendered
from weibull_core.views.comparison import ComparedSite, comparison_table
from weibull_core.views.sites import by_name, comparison_report
from windfit.paths import expanded
from windfit.printing import print_csv

ONE_TABLE, REPORTS = ("csv", "xlsx"), ("pdf", "docx", "html", "tex")
_TITLE = re.compile(rb"Wind report: [\d,]+ sites? compared|\\caption\{Sites compared")
MOST_WORKERS = 61  # on Windows


def run_batch(options: Options) -> int:
    places, output, save = options.pop("files"), options.pop("output", None), options.pop("save", None)
    file_format = require_ending(output, (*ONE_TABLE, *REPORTS)) if output else "csv"
    if save:
        require_ending(save, ["windfit"])
    targets = [path for path in (output, save) if path]
    require_no_overwriting(targets, side_files(options))
    subjects = _subjects(places, output, targets)
    job = for_a_project if save else row_alone if file_format in ONE_TABLE else for_a_report
    sites = _on_every_core(job, subjects, options)
    rows = [site.row for site in sites]
    for row in rows:
        if row["error"]:
            print(f"failed: {row['file']}: {row['error']}", file=sys.stderr)
    has_fits = not all(row["error"] for row in rows)
    contents = {}
    if output and file_format in ONE_TABLE:
        contents[output] = item_file(comparison_table(rows), file_format)
    elif output and has_fits:
        contents[output] = rendered(comparison_report(by_name(sites), file_format=file_format), file_format)
    if save and has_fits:
        contents[save] = packed(project_of_batch(subjects, sites, options))
    write_files(contents)
    if not output:
        print_csv(comparison_table(rows))
    return 0 if has_fits else 2


def _subjects(places: list[Path], output: Path | None, targets: list[Path]) -> list[Subject]:
    paths = expanded(places)
    if len(places) == 1 and paths == places:
        if not (folder := places[0]).is_dir():
            return _sites_in(folder, output)
        paths = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))
    earlier = [path for path in paths if any(is_same_file(path, one) for one in targets) and _is_a_comparison(path)]
    paths = [path for path in paths if path not in earlier]
    require_no_overwriting(targets, paths)
    if not paths:
        raise WindfitError(f"{quoted(str(places[0]), 200)} has no files. Subfolders are not searched.")
    return list(paths)


def _is_a_comparison(path: Path) -> bool:
    """What an earlier run left in the folder may be written again. Any other file there is an input."""
    source, ending = source_of(path), path.suffix.lower().removeprefix(".")
    if ending == "docx":
        with suppress(zipfile.BadZipFile, KeyError):
            return bool(_TITLE.search(zipfile.ZipFile(path).open("docProps/core.xml").read(10_000)))
    if ending in REPORTS:
        return bool(_TITLE.search(source.content))
    if ending not in ONE_TABLE:
        return sites_in(path) > 1
    with suppress(WindfitError):
        first, *others = parts_of(source)
        header = first.load().content.partition(b"\n")[0].decode(errors="replace")
        return not others and all(field.heading in header for field in comparison_table([]).fields[:5])
    return False


def _sites_in(path: Path, output: Path | None) -> list[Subject]:
    if not (path.is_file() and (project := project_in(source_of(path)))):
        raise WindfitError(f"{quoted(str(path), 200)} is not a folder or a project. For one file, use `windfit fit`.")
    require_no_overwriting([output] if output else [], [path])
    return list(project.sites)


def _on_every_core(job: Job, subjects: list[Subject], options: Options) -> list[ComparedSite]:
    from tqdm import tqdm

    # Each process gets a core, so more threads within one would only compete. Forking Arrow's threads is unsafe.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    workers = min(len(subjects), os.cpu_count() or 1, MOST_WORKERS)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    with pool, tqdm(total=len(subjects), unit="file") as bar:
        return for_each_file(job, subjects, pool, lambda _: bar.update(), options)
