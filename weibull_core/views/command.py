"""The command that reproduces an analysis."""

from dataclasses import replace
from pathlib import PurePath

from weibull_core.record import ReadOptions, Record, Source, Summary
from weibull_core.study.analysis import Analysis
from weibull_core.study.setting_kinds import Loaded
from weibull_core.study.settings import DECLARATIONS, DEFAULTS, Settings, Stage, flag_of
from weibull_core.views.model import file_stem
from weibull_core.views.quoting import ONLY_POSIX, command_line, is_portable

MOST_FILES = 12
_ALWAYS_IN_A_REPORT = ("periods", "other_laws")
_OF_A_DOWNLOAD = ("intervals", "brief")  # the page sets them for one report, and does not save them
_STAGES_OF_A_SUMMARY = (Stage.SITE, Stage.REPORT)


def reproduction(analysis: Analysis, file_format: str) -> list[str]:
    """The command, and what it takes for granted."""
    record, settings = analysis.study.record, analysis.settings
    if _has_unnamed_files(record, settings):
        name, extras = file_name(record, ".windfit"), [flag_of(one) for one in _OF_A_DOWNLOAD if getattr(settings, one)]
        return [
            command_line(["windfit", "fit", name, *extras, "--report", f"report.{file_format}"]),
            f"These data are in no file of yours, so first save the project as {name}, with these settings.",
        ]
    if isinstance(record.data, Summary) and not record.source:
        words = ["windfit", "summary", *_summary_flags(record.data)]
    elif record.source:
        words = ["windfit", "fit", *_file_names(record.source)]
    else:
        return ["These data were given to `analyse` as an array, so no command reproduces the report."]
    changed = {name: value for name, default in DEFAULTS.items() if (value := getattr(settings, name)) != default}
    for name, replaced in (("roughness", "shear"), ("elevation", "density")):
        if name in changed:
            changed.pop(replaced, None)
    flagged = {name: value for name, value in changed.items() if _has_flag(name, record)}
    for name, value in (record.options.given() | flagged).items():
        words += _flag(name, value, settings)
    remarks = []
    if settings.exclusions:
        remarks.append(f"{settings.log_name} is the cleaning log, which the Data page downloads.")
    reference = analysis.study.options.reference
    has_more = reference and (
        not reference.source
        or len(reference.source.files) > MOST_FILES
        or replace(reference.options, column=None, point=None) != ReadOptions()
    )
    if has_more or "resamples" in changed or (record.source and len(record.source.files) > MOST_FILES):
        remarks.append("It cannot name every file and setting; a saved project holds them all.")
    if not is_portable(words):
        remarks.append(ONLY_POSIX)
    command = command_line([*words, "--report", f"report.{file_format}"])
    return [command, *([" ".join(remarks)] if remarks else [])]


def _has_unnamed_files(record: Record, settings: Settings) -> bool:
    sources = [record.source, settings.reference.source if settings.reference else None]
    return bool(record.source) and any(not file.is_file for source in sources if source for file in source.each_file)


def file_name(record: Record, ending: str) -> str:
    """Of a download."""
    return f"windfit-{file_stem(PurePath(record.name.removesuffix('.gz')).stem)}{ending}"


def _has_flag(name: str, record: Record) -> bool:
    declared = DECLARATIONS[name]
    if not record.source and declared.stage not in _STAGES_OF_A_SUMMARY and name != "estimators":
        return False
    return name not in _ALWAYS_IN_A_REPORT and bool(declared.help or isinstance(declared.kind, Loaded))


def _file_names(source: Source) -> list[str]:
    return [
        f"./{file.name}" if file.name.startswith("-") else file.name for file in source.files[:MOST_FILES] or [source]
    ]


def _summary_flags(summary: Summary) -> list[str]:
    factor = summary.mean_cube and summary.mean and summary.mean_cube / summary.mean**3
    values = {"mean": summary.mean, "sd": summary.sd, "energy-pattern-factor": factor, "k": summary.k, "c": summary.c}
    if summary.mean:  # with k, it gave c
        del values["c"]
    return [word for name, value in values.items() if value for word in (f"--{name}", f"{value:.12g}")]


def _flag(name: str, value: object, settings: Settings) -> list[str]:
    flag = flag_of(name)
    match name, value:
        case "turbine", _:
            return [flag, settings.turbine.id or settings.turbine.name]
        case "exclusions", _:
            return ["--exclude", settings.log_name]
        case "reference", Record() as reference:
            column, point = reference.options.column, reference.options.point
            extras = (["--reference-column", column] if column else []) + (
                _flag("point", point, settings) if point else []
            )
            names = _file_names(reference.source) if reference.source else [reference.name]
            return [*(word for name in names for word in (flag, name)), *extras] if settings.long_term else []
        case "loss" | "uncertainty", tuple(pairs):
            return [word for key, percent in pairs for word in (flag, f"{key}={percent:.12g}")]
        case "sections" | "estimators" | "period_measures", tuple(names):
            return [flag, ",".join(names)]
        case "heights", tuple(numbers):
            return [flag, ",".join(f"{number:.12g}" for number in numbers)]
        case _, tuple(numbers):
            return [flag, *(f"{number:.12g}" for number in numbers)]
        case _, True:
            return [flag]
    text = f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).splitlines())
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]
