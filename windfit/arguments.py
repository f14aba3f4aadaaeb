"""The command line's arguments. An option that is not given is absent, so the core's default applies."""

import argparse
from functools import partial
from typing import Any, NoReturn

from weibull_core import WindfitError, __version__
from weibull_core.record import CLASS_LABELS, DATE_ORDERS, KINDS, ROLES
from weibull_core.study.setting_kinds import Choice, Choices, Day, Kind, NamedPercents, Number, Numbers, Switch
from weibull_core.study.settings import DECLARATIONS, Declaration, Stage, flag_of
from weibull_core.units import SPEED_UNITS
from windfit.paths import from_home, path_of


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # Abbreviations would stop working whenever an option is added.
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **settings)

    def error(self, message: str) -> NoReturn:
        raise WindfitError(f"{message}. See `{self.prog} --help`.")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="windfit", description="Weibull analysis of wind data.")
    parser.add_argument("--version", action="version", version=f"windfit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("app", help="open the dashboard; Streamlit's flags pass through")
    commands.add_parser("turbines", help="list the library's turbines as CSV")

    fit = commands.add_parser("fit", help="analyse a file or a project, or join several files of one site")
    fit.add_argument("files", type=path_of, nargs="+", metavar="FILE")
    _add_reading(fit, with_layout=True)
    _add_settings(fit, *Stage)
    output = _add_output(fit)
    output.add_argument("--tab", type=path_of, metavar="OUT.tab", help="write a WAsP file at the hub height")
    output.add_argument(
        "--windio", type=path_of, metavar="OUT.yaml", help="write the sectors as a windIO energy resource"
    )
    output.add_argument("--series", type=path_of, metavar="OUT.csv", help="write the readings as they were fitted")

    summary = commands.add_parser("summary", help="analyse a mean with an sd, a power density or k; or k and c")
    for name, metavar in (("mean", "M/S"), ("sd", "M/S"), ("power-density", "W/M2"), ("energy-pattern-factor", "E")):
        summary.add_argument(f"--{name}", type=float, metavar=metavar)
    summary.add_argument("--k", type=float)
    summary.add_argument("--c", type=float, metavar="M/S")
    _add_settings(summary, Stage.SITE, Stage.REPORT)
    summary.add_argument("--estimators", **_parsing(DECLARATIONS["estimators"].kind))
    _add_output(summary)

    batch = commands.add_parser("batch", help="compare files, those of a folder, or the sites of a project")
    batch.add_argument("files", type=path_of, nargs="+", metavar="FOLDER|PROJECT|FILE")
    batch.add_argument(
        "--output", type=path_of, metavar="OUT.csv|xlsx|pdf|docx|html|tex", help="default: CSV on standard output"
    )
    batch.add_argument("--save", type=path_of, metavar="OUT.windfit", help="write all the sites as one project")
    _add_reading(batch, with_layout=False)
    _add_settings(batch, Stage.SITE, Stage.CLEANING, Stage.FIT, Stage.VIEW)
    return parser


def _add_reading(parser: argparse.ArgumentParser, with_layout: bool) -> None:
    group = parser.add_argument_group("correct what the reader guessed")
    group.add_argument("--column", metavar="NAME", help="the speed column, or a table's frequency column")
    group.add_argument("--unit", choices=SPEED_UNITS, metavar="m/s|km/h|knots|mph")
    group.add_argument("--station", metavar="NAME", help="one of a file's several stations or turbines")
    group.add_argument(
        "--point", type=float, nargs=2, metavar=("LAT", "LON"), help="the site, for the exports and the node of NetCDF"
    )
    for role in ROLES:
        group.add_argument(f"--{role}-column", metavar="NAME|none")
    if with_layout:
        group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet or an archive's member")
        group.add_argument("--header-row", type=int, metavar="N", help="counted from 1; 0 for none")
        group.add_argument("--date-order", choices=DATE_ORDERS)
        group.add_argument("--kind", choices=KINDS)
        group.add_argument("--class-labels", choices=CLASS_LABELS, help="what single numbers in a table stand for")


def _add_settings(parser: argparse.ArgumentParser, *stages: Stage) -> None:
    for stage in stages:
        group = parser.add_argument_group(stage.value)
        for name, declared in DECLARATIONS.items():
            if declared.stage is stage and declared.help:
                group.add_argument(flag_of(name), help=_help(declared), **_parsing(declared.kind))
        if stage is Stage.SITE:
            group.add_argument(
                "--turbine",
                type=from_home,
                metavar="NAME|FILE",
                help="a power curve, or a name from `windfit turbines`",
            )
            group.add_argument(
                "--air",
                type=float,
                nargs=2,
                metavar=("CELSIUS", "HPA"),
                help="the density from temperature and pressure",
            )
        elif stage is Stage.CLEANING:
            group.add_argument("--exclude", type=path_of, metavar="LOG", help="periods to remove or correct")
            group.add_argument(
                "--reference",
                type=path_of,
                action="append",
                metavar="FILE",
                help="a long record to correct the readings to; several are joined",
            )
            group.add_argument("--reference-column", metavar="NAME")
            group.add_argument(
                "--recommended", action="store_true", help="apply every remedy whose evidence is in the file"
            )


def _help(declared: Declaration) -> str:
    text = declared.help.replace("%", "%%")
    match declared.kind:
        case NamedPercents():
            return f"{text}; may be repeated"
        case Choices(options):
            return f"{text}: {', '.join(options)}"
        case Number() | Choice() if declared.default is not None:
            return f"{text}; default: {declared.default}"
    return text


def _parsing(kind: Kind) -> dict[str, Any]:
    match kind:
        case Number():
            metavar = (kind.unit.upper() or "N") + (f"|{kind.word}" if kind.word else "")
            return {"type": int if kind.is_whole else partial(_number, kind.word), "metavar": metavar}
        case Choice(options):
            return {"type": type(next(iter(options))), "choices": options}
        case Choices():
            return {"type": lambda text: [name for name in text.split(",") if name], "metavar": "A,B"}
        case Numbers():
            return {"metavar": "10,50,80"}
        case Switch():
            return {"action": argparse.BooleanOptionalAction}
        case NamedPercents():
            return {"action": "append", "metavar": "NAME=PERCENT"}
    return {"metavar": "YYYY-MM-DD" if isinstance(kind, Day) else "TEXT"}


def _number(word: str | None, text: str) -> float | str:
    try:
        return text if text == word else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give a number" + (f', or "{word}"' if word else "")) from None


def _add_output(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON in place of tables")
    group.add_argument(
        "--report", type=path_of, action="append", metavar="OUT.html|pdf|docx|xlsx|json", help="may be repeated"
    )
    group.add_argument("--save", type=path_of, metavar="OUT.windfit", help="write the files and settings as a project")
    return group
