"""The papers' tables: estimators by period and by height. Each is a view of the long table of cases."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from weibull_core.climate.periods import GROUPINGS
from weibull_core.fitting.fits import POWER_TOLERANCE, Fit
from weibull_core.fitting.measures import MEASURES
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import available_groupings, is_as_measured
from weibull_core.study.cases import Case, cases, cases_by_height, mean_ranks
from weibull_core.study.support import why_no_energy
from weibull_core.views import common
from weibull_core.views.common import ESTIMATOR, LETTERS, QUANTITIES, READINGS, SCALE, SHAPE, EnergyUnit
from weibull_core.views.energy import CAPACITY_FACTOR
from weibull_core.views.estimators import estimator_fields, letters_of, mean_rank_chart
from weibull_core.views.model import Cell, Field, Item, Table
from weibull_core.views.periods import MARK, MARKED
from weibull_core.views.results import RANK

HEIGHT = Field("Height", "g", "m")
POWER_CLASS = Field("Power class", ".0f", help="Of 7, defined at 10 or 50 m, whichever is nearer the height.")
PARAMETERS = {"k": replace(SHAPE, name="Shape k"), "c": replace(SCALE, name="Scale c")}
SPEEDS_AND_POWER = {
    key: QUANTITIES[key] for key in ("mean", "sd", "most_frequent_speed", "energetic_speed", "power_density")
}
_TITLES = {
    "mean": "Mean speed",
    "sd": "Standard deviation",
    "most_frequent_speed": "Most frequent speed",
    "energetic_speed": "Most energetic speed",
}
OF_A_YEAR = "A period's energy is that of a whole year of its wind."


def parameter_tables(analysis: Analysis, grouping: str) -> list[Item]:
    return [_of_figure(analysis, grouping, key, field) for key, field in PARAMETERS.items()]


def quantity_tables(analysis: Analysis, grouping: str) -> list[Item]:
    return [_of_figure(analysis, grouping, key, field) for key, field in SPEEDS_AND_POWER.items()]


def measure_tables(analysis: Analysis, grouping: str) -> list[Item]:
    def table(key: str) -> Item:
        def score(_: Case, fit: Fit | None) -> Cell:
            return fit.scores.get(key) if fit else None

        found = _pivot(analysis, grouping, common.measure_field(key), _fitted_cases(analysis, grouping), score)
        has_scores = len(found.fields) > found.keys
        return (
            replace(found, note=f"{MEASURES[key].help} {found.note}".strip())
            if has_scores
            else f"These data give no {MEASURES[key].name}."
        )

    return list(map(table, analysis.settings.period_measures))


def rank_views(analysis: Analysis, grouping: str) -> list[Item]:
    among, name = _fitted_cases(analysis, grouping), GROUPINGS[grouping].lower()
    if not ((means := mean_ranks(among)) and analysis.ranking_measure):
        return ["Fits cannot be ranked without readings or a frequency table."]
    table = _pivot(
        analysis,
        grouping,
        replace(RANK, digits=".3g"),
        among,
        lambda case, fit: case.ranks.get(fit.estimator.id) if fit else None,
    )
    by_letters, keys = {letters_of(key): mean for key, mean in means.items()}, table.keys
    bests = [case.best.estimator.letters if case.best else None for case in among]
    rows = [[*row[:keys], best, *row[keys:]] for row, best in zip(table.rows, bests, strict=True)]
    rows.append(["Mean rank", *[None] * keys, *(by_letters.get(field.name) for field in table.fields[keys:])])
    note = (
        f"By {MEASURES[analysis.ranking_measure].name}, with 1 the closest. The best is the closest plain Weibull "
        "within "
        f"{POWER_TOLERANCE:g}% of the measured power density. {table.note}"
    )
    wins = Counter(case.best.estimator.id for case in among if case.best and not case.is_whole)
    return [
        replace(
            table, fields=[*table.fields[:keys], Field("Best"), *table.fields[keys:]], rows=rows, note=note.strip()
        ),
        mean_rank_chart(f"Mean rank by {name}", means, wins, "period"),
    ]


def _fitted_cases(analysis: Analysis, grouping: str) -> list[Case]:
    """For figures that are the same at every height, unless the heights have their own cups."""
    every = cases(analysis, grouping)
    is_one_cup = len({case.analysis.study for case in every}) == 1
    return [case for case in every if case.analysis is every[0].analysis] if is_one_cup else every


def _of_figure(analysis: Analysis, grouping: str, key: str, field: Field) -> Table:
    def value(case: Case, fit: Fit | None) -> Cell:
        return (case.figures[fit.estimator.id] if fit else case.observed).get(key)

    among = _fitted_cases(analysis, grouping) if key == "k" else cases(analysis, grouping)
    table = _pivot(analysis, grouping, replace(field, name=_TITLES.get(key, field.name)), among, value, key != "k")
    is_by_class = key.endswith("_speed") and analysis.study.sample
    return replace(table, note=f"The data's are class midpoints. {table.note}".strip()) if is_by_class else table


def _pivot(
    analysis: Analysis,
    grouping: str,
    field: Field,
    among: Sequence[Case],
    value: Callable[[Case, Fit | None], Cell],
    names_height: bool = False,
) -> Table:
    """A row for each case, and a column for the data and for each estimator."""
    keys, has_heights = analysis.settings.estimators, len({case.height for case in among}) > 1
    rows = []
    for case in among:
        found = case.part.fits.found
        figures = [value(case, found[key]) if key in found else None for key in keys]
        rows.append([_label(case), case.height if has_heights else None, value(case, None), *figures])
    fields = [
        Field(GROUPINGS[grouping]),
        HEIGHT,
        replace(field, name="Data", unit=""),
        *estimator_fields(keys, field),
    ]
    where = f" {common.at_height(among[0].analysis)}" if names_height and not has_heights else ""
    title = f"{field.heading} by {GROUPINGS[grouping].lower()}{where}{_basis(analysis, grouping)}"
    note = MARKED if any(case.part.mark for case in among) else ""
    return Table(title, fields, rows, note, keys=1 + has_heights).without_empty_columns()


def _label(case: Case) -> str:
    return f"{case.part.label} *" if case.part.mark else case.part.label


def _basis(analysis: Analysis, grouping: str) -> str:
    return ", as measured" if is_as_measured(analysis.study, grouping) else common.basis(analysis)


def _energy_cells(case: Case, fit: Fit | None) -> list[Cell]:
    """The power class, gross energy and capacity factor."""
    power_class, unit = case.power_class(fit), EnergyUnit.of(case.analysis.turbine)
    found = None if why_no_energy(case.analysis) else case.yield_of(fit) if fit else case.observed_yield
    energy: list[Cell] = [unit.per_mwh * found.annual_energy, 100 * found.capacity_factor] if found else [None, None]
    return [power_class[0] if power_class else None, *energy]


def _energy_fields(analysis: Analysis) -> list[Field]:
    return [POWER_CLASS, EnergyUnit.of(analysis.turbine).gross, CAPACITY_FACTOR]


def _height_note(analysis: Analysis) -> str:
    sentences, heights = [], [case.analysis for case in cases_by_height(analysis)]
    for other in heights:
        site = other.site
        how = f"carried from {site.measured_height:g} m with a shear exponent of {common.shear_text(other)}"
        sentences.append(f"{site.hub_height:g} m: {'as measured' if site.factor == 1 else how}.")
    too_low = [f"{other.site.hub_height:g}" for other in heights if why_no_energy(other)]
    sentences.append(f"The turbine is the {analysis.turbine.name}.")
    return " ".join(
        [*sentences, *([f"Its rotor would reach the ground from {' and '.join(too_low)} m."] if too_low else [])]
    )


def height_table(analysis: Analysis) -> list[Item]:
    if not (among := cases_by_height(analysis)):
        return []
    figures = PARAMETERS | {key: field for key, field in SPEEDS_AND_POWER.items() if key != "sd"}
    rows: list[list[Cell]] = []
    for case in among:
        for fit in [*([None] if case.observed else []), *case.part.fits.found.values()]:
            values = case.figures[fit.estimator.id] if fit else case.observed
            name = fit.estimator.letters if fit else "Data"
            rows.append([name, case.height, *map(values.get, figures), *_energy_cells(case, fit)])
    fields = [ESTIMATOR, HEIGHT, *figures.values(), *_energy_fields(analysis)]
    table = Table(f"By height{common.basis(analysis)}", fields, rows, _height_note(analysis), keys=2)
    return [table.without_empty_columns()]


def height_table_by_period(analysis: Analysis, grouping: str) -> list[Item]:
    if not analysis.settings.heights:
        return []
    figures = {key: QUANTITIES[key] for key in ("mean", "power_density")}
    rows = [
        [_label(case), case.height, *map(case.observed.get, figures), *_energy_cells(case, None)]
        for case in cases(analysis, grouping)
    ]
    fields = [Field(GROUPINGS[grouping]), HEIGHT, *figures.values(), *_energy_fields(analysis)]
    title = f"Class and yield by {GROUPINGS[grouping].lower()}{_basis(analysis, grouping)}"
    return [Table(title, fields, rows, f"From the data. {OF_A_YEAR}", keys=2).without_empty_columns()]


def long_table(analysis: Analysis) -> Table:
    """A row for each period, height and estimator, with every figure as a column."""
    site = analysis.settings.site_name.strip() or analysis.study.record.name
    figures = PARAMETERS | {key: Field(common.symbol(key), ".4g") for key in ("a", "b", "lambda")} | SPEEDS_AND_POWER
    rows: list[list[Cell]] = []
    for grouping in available_groupings(analysis.study):
        for case in cases(analysis, grouping):
            keys: list[Cell] = [site, GROUPINGS[grouping], case.part.label, case.height]
            for fit in [None, *case.part.fits.found.values()]:
                key = fit.estimator.id if fit else ""
                values, scores = (case.figures[key], fit.scores) if fit else (case.observed, {})
                names: list[Cell] = (
                    [fit.estimator.title, fit.estimator.letters] if fit else [common.data_name(case.analysis), None]
                )
                standing: list[Cell] = [case.ranks.get(key), "best" if fit and fit is case.best else None]
                numbers = [*map(values.get, figures), *_energy_cells(case, fit), *map(scores.get, MEASURES)]
                rows.append([*keys, *names, case.part.n_valid, *numbers, *standing, case.part.mark])
    fields = [
        Field("Site"),
        Field("Grouping"),
        Field("Period"),
        HEIGHT,
        ESTIMATOR,
        LETTERS,
        READINGS,
        *figures.values(),
    ]
    fields += [*_energy_fields(analysis), *map(common.measure_field, MEASURES), RANK, Field("Best"), MARK]
    return Table("Long table", fields, rows).without_empty_columns()
