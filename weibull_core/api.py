"""`analyse`, with its arguments."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

from weibull_core import air
from weibull_core.arguments import paths_in, record_of, settings_of, side_files
from weibull_core.certainty.bootstrap import RESAMPLES
from weibull_core.climate.scaling import DEFAULT_SHEAR
from weibull_core.energy.library import DEFAULT_TURBINE
from weibull_core.fitting.registry import WEIBULL_ESTIMATORS
from weibull_core.outputs import is_same_file, require_ending, require_no_overwriting, write_files
from weibull_core.project.saving import project_file
from weibull_core.reading import sites_in
from weibull_core.record import CORRECTIONS, ReadOptions
from weibull_core.render.handing_on import height_notices
from weibull_core.render.series import series_csv
from weibull_core.render.wasp_tab import wasp_tab
from weibull_core.render.windio import windio_notices, windio_yaml
from weibull_core.result import Result
from weibull_core.study.analysis import Analysis
from weibull_core.study.heights import at_heights, placed
from weibull_core.study.making import make_study
from weibull_core.study.recommended import with_recommended
from weibull_core.study.settings import PERIOD_MEASURES, SECTIONS

P = ParamSpec("P")
Maker = Callable[[Analysis], bytes]

_OUTPUTS: dict[str, tuple[tuple[str, ...], Maker]] = {
    "save": (("windfit",), project_file),
    "series": (("csv",), series_csv),
    "windio": (("yaml", "yml"), windio_yaml),
    "tab": ((), lambda analysis: wasp_tab(analysis).encode()),  # under any name
}


def _taking_given_arguments(declared: Callable[P, Result]) -> Callable[P, Result]:
    """Only the arguments that a caller names may override a saved project, and a default hides whether one was.

    So the decorated function declares the arguments, and `analyse_and_write` receives those that were given.
    """
    signature = inspect.signature(declared)

    @wraps(declared)
    def call(*args: P.args, **kwargs: P.kwargs) -> Result:
        return analyse_and_write(**signature.bind(*args, **kwargs).arguments)

    return call


@_taking_given_arguments
def analyse(  # type: ignore[empty-body]
    source: Any,
    *,
    column: str | None = None,
    unit: str | None = None,
    height: float | None = None,
    hub_height: float | None = None,
    shear: float | str = DEFAULT_SHEAR,
    density: float | str = air.STANDARD_DENSITY,
    class_width: float | None = None,
    calm_threshold: float = 0.0,
    readings: int | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    remove_extremes: bool = False,
    estimators: Sequence[str] = WEIBULL_ESTIMATORS,
    measure: str = "rmse",
    turbine: str | os.PathLike[str] = DEFAULT_TURBINE,
    rotor_diameter: float | None = None,
    intervals: bool = False,
    resamples: int = RESAMPLES,
    periods: bool = False,
    other_laws: bool = False,
    station: str | None = None,
    point: tuple[float, float] | None = None,
    time_column: str | None = None,
    direction_column: str | None = None,
    temperature_column: str | None = None,
    pressure_column: str | None = None,
    sd_column: str | None = None,
    weighting: str = "none",
    clean: str = "proven",
    exclude: str | os.PathLike[str] | None = None,
    merge_booms: bool = False,
    reference: Any = None,
    reference_column: str | None = None,
    loss: Mapping[str, float] | Sequence[str] = (),
    uncertainty: Mapping[str, float] | Sequence[str] = (),
    sectors: int = 12,
    site_name: str = "",
    author: str = "",
    notes: str = "",
    brief: bool = False,
    sections: Sequence[str] = SECTIONS,
    save: str | os.PathLike[str] | None = None,
    elevation: float | None = None,
    recommended: bool = False,
    spread_days: bool = False,
    series: str | os.PathLike[str] | None = None,
    windio: str | os.PathLike[str] | None = None,
    heights: Sequence[float] = (),
    roughness: float | None = None,
    group_by: str | None = None,
    period_measures: Sequence[str] = PERIOD_MEASURES,
) -> Result:
    """Fit every estimator to a record, a path, a list of paths, an array of speeds, or a pandas or xarray object.

    A saved project brings its own settings, which the arguments that are given override.

    column, unit, height [m], station, point and the other columns: as in `read`. An array is in m/s unless `unit`,
        its name or its attributes say otherwise.
    hub_height [m]: without it nothing is extrapolated. With it, and no column, the nearest cup is fitted.
    shear: the power law's exponent, or "measured" for that of the file's own heights.
    roughness [m]: the log law, in place of an exponent. It also picks the terrain of a wind atlas.
    heights [m]: adds the figures at each, by the rules of the hub.
    density [kg/m³]: or "file", for the file's own, or that of its air, weighted by energy and carried to the hub.
    elevation [m]: of the ground, in place of a density. The standard atmosphere gives the density at the hub.
    recommended: apply every remedy whose evidence is in the file. A setting that is given beside it wins.
    class_width, calm_threshold [m/s]: at the measured height.
    readings: the number behind a table of shares.
    start, end: the first and the last day to include.
    remove_extremes: leave out the readings beyond the 3H fence.
    estimators, measure: those to fit, by id, letters or name, and the id that ranks them.
    group_by, period_measures: the periods that a report gives in full, and the measures that it tabulates by period.
    turbine: a name in the library, like "E-82/2300", or the path of a power curve.
    rotor_diameter [m]: adds the power that passes through the rotor.
    intervals, resamples, periods, other_laws: the slower results, which are computed only on request.
    weighting: "time" counts each reading for the time to the next; "months" also each month for its share of the year.
    spread_days: model the hours of daily means, from each day's highest and lowest hourly mean.
    clean: which flagged readings are removed: "none", "proven" or "all".
    exclude: the path of a cleaning log.
    merge_booms: fit the merged speed of the two cups at the column's height.
    reference, reference_column: a long record, given like the source, to which the readings are corrected.
    loss, uncertainty: percentages by name, like {"wakes": 5}, in place of the defaults.
    sectors: 12, 16 or 36.
    site_name, author, notes, brief, sections: for the report.
    save: the path of a .windfit project to write.
    series, windio: the paths at which to write the fitted readings as CSV, and the sectors as a windIO resource.
    """


def analyse_and_write(source: Any, outputs: Sequence[tuple[Path, Maker]] = (), **given: Any) -> Result:
    """`outputs` are written together with those that `given` names."""
    targets = {name: Path(path) for name in _OUTPUTS if (path := given.pop(name, None))}
    for name, path in targets.items():
        if endings := _OUTPUTS[name][0]:
            require_ending(path, endings)
    outputs = [*outputs, *((path, _OUTPUTS[name][1]) for name, path in targets.items())]
    paths, data = [path for path, _ in outputs], paths_in(source)
    require_no_overwriting(paths, side_files(given))
    require_no_overwriting([path for path in paths if path is not targets.get("save")], data)
    if "save" in targets and any(is_same_file(targets["save"], path) and sites_in(path) != 1 for path in data):
        require_no_overwriting(paths, data)  # only a project that is saved whole again may replace itself
    analysis = analysis_of(source, **given)
    write_files({path: make(analysis) for path, make in outputs})
    notices = height_notices(analysis) if targets.keys() & {"tab", "windio"} else []
    return Result(analysis, notices + (windio_notices(analysis) if "windio" in targets else []))


def analysis_of(source: Any, recommended: bool = False, **given: Any) -> Analysis:
    options = ReadOptions(**{name: given.pop(name) for name in CORRECTIONS if name in given})
    record = record_of(source, options)
    settings = settings_of(record, options, given)
    analysis = Analysis(make_study(placed(record, settings), settings.fit_options), settings)
    analysis = with_recommended(analysis, kept=given) if recommended else analysis
    at_heights(analysis)  # a height that cannot be reached is refused now, rather than in some later view
    return analysis
