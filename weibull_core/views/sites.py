"""Sites side by side: their curves, power densities, months and estimators, and the report of these."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from weibull_core.errors import counted, listed
from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.registry import REGISTRY
from weibull_core.preparation.timing import MONTH_NAMES
from weibull_core.version import __version__
from weibull_core.views.common import ESTIMATOR, SCALE, SHAPE, measure_field, series_style
from weibull_core.views.comparison import FIELDS, ComparedSite, SiteRow
from weibull_core.views.estimators import estimator_fields, letters_sentence, mean_rank_chart
from weibull_core.views.methods import formula_sections
from weibull_core.views.model import Cell, Chart, Field, Item, Section, Table, Trace
from weibull_core.views.report import Report

Sites = dict[str, ComparedSite]  # by a name that tells each from the others

MOST_RANK_COLUMNS = 6
LONGEST_NAME = 24
ROWS_IN_A_CHART = 13  # at the usual height
SITE = Field("Site")
_RANK_FIELDS = (Field("Mean rank", ".1f"), Field("Sites ranked", ".0f"), Field("Times best", ".0f"))
_MAIN = ("mean", "power_density", "k", "c", "best", "capacity_factor", "measured_height", "height")
_BASIS = ("file", "column", "n_valid", "start", "end", "shear", "density", "weighting")


def by_name(sites: Sequence[ComparedSite]) -> Sites:
    names = [_name(site.row) for site in sites]
    counts = Counter(name.casefold() for name in [*names, ESTIMATOR.name, *(field.name for field in _RANK_FIELDS)])
    is_numbered = max(counts.values()) > 1
    return {
        f"{number}. {name}" if is_numbered else name: site
        for number, (name, site) in enumerate(zip(names, sites, strict=True), 1)
    }


def _name(row: SiteRow) -> str:
    name = str(row["station"] or PurePath(str(row["file"]).removesuffix(".gz")).stem).replace("_", " ")
    half = LONGEST_NAME // 2  # long names often differ only at their end
    return name if len(name) <= LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def _fitted(sites: Sites) -> Sites:
    return {name: site for name, site in sites.items() if site.curve}


def _with_height(name: str, site: ComparedSite) -> str:
    return f"{name}, {site.row['height']:g} m" if site.row["height"] else f"{name}, ? m"


def main_table(sites: Sites) -> Table:
    fitted = _fitted(sites)
    rows = [[name, *(site.row[key] for key in _MAIN)] for name, site in fitted.items()]
    note = "Mean, power density and capacity factor are from the readings; k and c are from each site's best fit."
    note += "".join(f" The turbine is the {name}." for name in dict.fromkeys(site.turbine for site in fitted.values()))
    heights = {site.row["height"] for site in fitted.values()}
    if len(heights) > 1 or None in heights:
        note += " The heights differ or are unknown, and wind grows with height. A hub height puts all on one level."
    return Table("Sites compared", [SITE, *(FIELDS[key] for key in _MAIN)], rows, note).without_empty_columns()


def warning_table(sites: Sites) -> list[Table]:
    """A warning that several sites share stands once."""
    holders: dict[str, list[str]] = {}
    for name, site in sites.items():
        for message in site.warnings or [f"Not compared. {site.row['error']}"] * bool(site.row["error"]):
            holders.setdefault(message, []).append(name)
    rows = [[", ".join(names), message] for message, names in holders.items()]
    return [Table("Warnings by site", [SITE, Field("Warning")], rows)] if rows else []


def wind_charts(sites: Sites, is_paired: bool = False) -> list[Item]:
    if not (fitted := _fitted(sites)):
        return []
    curves, bars = [], []
    for index, (name, site) in enumerate(fitted.items()):
        assert site.curve
        (colour, dash), power = series_style(index), site.row["power_density"]
        curves.append(Trace(_with_height(name, site), *site.curve, colour, dash=dash))
        label = FIELDS["power_density"].text(power) + f" ({counted(len(site.warnings), 'warning')})" * bool(
            site.warnings
        )
        bars.append(Trace(name, np.array([power]), np.array([index]), colour, "bars", labels=[label], in_legend=False))
    highest = max(float(curve.y[5:].max()) for curve in curves)
    reach = max(float(np.max(curve.x)) for curve in curves)
    is_half = is_paired and len(fitted) <= ROWS_IN_A_CHART
    return [
        Chart(
            "Best curves",
            "Wind speed (m/s)",
            "Frequency (% per m/s)",
            curves,
            "As shares of all the time.",
            (0, reach),
            (0, 1.06 * highest),
            is_half=is_half,
        ),
        Chart(
            "Power densities",
            FIELDS["power_density"].heading,
            "",
            bars,
            "From the readings.",
            (0, (1.7 if is_half else 1.25) * max(float(bar.x[0]) for bar in bars)),
            rows=[curve.name for curve in curves],
            is_half=is_half,
            height=1 if is_half else max(len(fitted) / ROWS_IN_A_CHART, 0.3),
        ),
    ]


def monthly_views(sites: Sites) -> list[Item]:
    fitted, lines = _fitted(sites), []
    for index, (name, site) in enumerate(fitted.items()):
        if site.monthly_means is not None:
            colour, dash = series_style(index)
            lines.append(
                Trace(_with_height(name, site), list(MONTH_NAMES), site.monthly_means, colour, "line and points", dash)
            )
    if not lines:
        return ["Monthly means need a well-covered month of dated readings, and no site has one."]
    lacking = [name for name, site in fitted.items() if site.monthly_means is None]
    note = "Months that are poorly covered are left out." + f" There are none for {listed(lacking)}." * bool(lacking)
    return [Chart("Monthly means", "Month", "Mean speed (m/s)", lines, note)]


def rank_views(sites: Sites) -> list[Item]:
    ranked = {name: site for name, site in sites.items() if site.ranks}
    ranks: dict[str, list[int]] = {}
    for site in ranked.values():
        for estimator, rank in site.ranks.items():
            ranks.setdefault(estimator, []).append(rank)
    if not ranks:
        return ["No site has fits that can be ranked."]
    means = {
        estimator: float(np.mean(ranks[estimator])) for estimator in sorted(ranks, key=lambda one: np.mean(ranks[one]))
    }
    wins = {
        estimator: [name for name, site in ranked.items() if site.row["best"] == REGISTRY[estimator].name]
        for estimator in means
    }
    columns = ranked if len(ranked) <= MOST_RANK_COLUMNS else {}
    rows: list[list[Cell]] = [
        [
            REGISTRY[estimator].title,
            mean,
            len(ranks[estimator]),
            len(wins[estimator]),
            *(site.ranks.get(estimator) for site in columns.values()),
        ]
        for estimator, mean in means.items()
    ]
    measures = " or ".join(dict.fromkeys(site.measure for site in ranked.values()))
    note = f"Ranked by {measures}, with 1 the closest. A fit that misses the power density by far is never the best."
    return [
        mean_rank_chart("Mean rank of each estimator", means, {key: len(own) for key, own in wins.items()}, "site"),
        Table("Estimators by site", [ESTIMATOR, *_RANK_FIELDS, *(Field(name, ".0f") for name in columns)], rows, note),
    ]


def estimator_tables(sites: Sites) -> list[Item]:
    """Sites by estimators, for k, c and each measure."""
    fitted = _fitted(sites)
    keys = list(dict.fromkeys(key for site in fitted.values() for key in site.fits))
    fields = {"k": SHAPE, "c": SCALE} | {key: measure_field(key) for key in MEASURES}
    tables = []
    for figure, field in fields.items():
        rows = [[name, *(site.fits.get(key, {}).get(figure) for key in keys)] for name, site in fitted.items()]
        table = Table(f"{field.heading} by site", [SITE, *estimator_fields(keys, field)], rows).without_empty_columns()
        tables += [table] if len(table.fields) > 1 else []
    return [letters_sentence(keys), *tables] if tables else []


def basis_table(sites: Sites) -> Table:
    def cell(row: SiteRow, key: str) -> Cell:
        return row[key] and str(row[key])[:10] if key in ("start", "end") else row[key]

    rows = [[name, *(cell(site.row, key) for key in _BASIS)] for name, site in _fitted(sites).items()]
    return Table("What was read", [SITE, *(FIELDS[key] for key in _BASIS)], rows).without_empty_columns()


def comparison_report(sites: Sites, author: str = "", file_format: str = "") -> Report:
    sections = [
        Section("Summary", [main_table(sites), *warning_table(sites)]),
        Section("Wind", [*wind_charts(sites), *monthly_views(sites)]),
        Section("Estimators", [*rank_views(sites), *estimator_tables(sites)]),
        Section("Data", [basis_table(sites)]),
    ]
    if file_format == "docx":  # for a paper, which must state its methods
        keys = dict.fromkeys(key for site in sites.values() for key in site.fits if key in REGISTRY)
        sections += formula_sections(list(keys))
    title = f"Wind report: {counted(len(_fitted(sites)), 'site')} compared"
    return Report(title, f"Site comparison by Windfit {__version__}", sections, author.strip(), is_brief=True)
