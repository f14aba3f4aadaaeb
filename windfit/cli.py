"""Run a command. Unusable input ends with one message and exit status 2."""

import io
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any

from weibull_core import (
    Record,
    WindfitError,
    density_at_elevation,
    density_of_air,
    from_summary,
    read,
)
from weibull_core.api import Maker, analyse_and_write
from weibull_core.outputs import require_ending
from weibull_core.record import CORRECTIONS
from weibull_core.render.files import REPORT_FORMATS, json_text, report_file
from weibull_core.views.turbines import library_table
from windfit.arguments import make_parser
from windfit.batch import run_batch
from windfit.paths import expanded
from windfit.printing import print_csv

Options = dict[str, Any]
_SUMMARY_OPTIONS = ("mean", "sd", "power_density", "energy_pattern_factor", "k", "c", "height")


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments[:1] == ["app"]:
        return _app(arguments[1:])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would give a pipe or a file its legacy code page
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    try:
        options = vars(make_parser().parse_args(arguments))
        if len(options.keys() & {"density", "elevation", "air"}) > 1:
            raise WindfitError("--density, --elevation and --air each set the air density. Give only one.")
        if "air" in options:
            options["density"] = density_of_air(*options.pop("air"))
        if "reference" in options:
            options["reference"] = expanded(options["reference"])
        if len(options.get("reference", ())) == 1:
            options["reference"] = options["reference"][0]
        commands = {"fit": _fit, "summary": _summary, "batch": run_batch, "turbines": _turbines}
        return commands[options.pop("command")](options)
    except WindfitError as failure:
        print(f"windfit: {failure}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _app(flags: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    root = Path(__file__).resolve().parents[1]
    is_checkout = (root / "pyproject.toml").is_file() and (root / "app.py").is_file()
    script = root / "app.py" if is_checkout else root / "windfit_dashboard" / "app.py"
    streamlit(["run", str(script), *flags], prog_name="streamlit")
    return 0


def _fit(options: Options) -> int:
    paths = expanded(options.pop("files"))
    reading = _taken(options, CORRECTIONS)
    if "point" in reading and "reference" in options:
        options["point"] = reading["point"]  # it also picks the reference's node
    return _answer(read(paths, **reading), options)


def _summary(options: Options) -> int:
    stated_at = {"density": options["density"]} if "density" in options else {}
    if "elevation" in options:
        stated_at = {"density": density_at_elevation(options["elevation"])}
    return _answer(from_summary(**_taken(options, _SUMMARY_OPTIONS), **stated_at), options)


def _answer(record: Record, options: Options) -> int:
    as_json = options.pop("json", False)
    outputs: list[tuple[Path, Maker]] = [
        (path, partial(report_file, file_format=require_ending(path, REPORT_FORMATS)))
        for path in dict.fromkeys(options.pop("report", []))
    ]
    if not outputs and (options.get("brief") or "sections" in options) and "save" not in options:
        raise WindfitError("--brief and --sections shape a report. Add --report OUT.pdf.")
    result = analyse_and_write(record, outputs, **options)
    data = result.to_dict()
    for notice in data["warnings"]:
        print(f"{'note' if notice['minor'] else 'warning'}: {notice['message']} [{notice['code']}]", file=sys.stderr)
    print(json_text(data) if as_json else result, flush=True)
    return 0


def _turbines(_: Options) -> int:
    print_csv(library_table())
    return 0


def _taken(options: Options, names: tuple[str, ...]) -> Options:
    return {name: options.pop(name) for name in names if name in options}
