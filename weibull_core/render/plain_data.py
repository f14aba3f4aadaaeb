"""An analysis as plain data: what `--json` prints."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from weibull_core.climate.turbulence import Intensity
from weibull_core.energy.exceedance import HORIZON, HORIZONS
from weibull_core.fitting.fits import Fit, export_law
from weibull_core.fitting.laws import Weibull
from weibull_core.notices import Notice
from weibull_core.record import ROLES, count_by_reason
from weibull_core.render.wasp_tab import tab_notices
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import available_groupings, periods
from weibull_core.study.cases import Case, cases, cases_at_the_hub, cases_by_height, mean_ranks
from weibull_core.study.conditions import extreme_wind, highest_reading, iec_class, storm_step, turbulence
from weibull_core.study.doubts import doubts
from weibull_core.study.measured import measured_air, measured_shear
from weibull_core.study.net_energy import net_energy
from weibull_core.study.remedies import still_applied
from weibull_core.study.sampling import law_comparison
from weibull_core.study.support import unsupported
from weibull_core.study.verdict import verdict
from weibull_core.version import __version__

SCHEMA = 1
Json = dict[str, Any]


def as_plain_data(analysis: Analysis, of_exports: Sequence[Notice] = ()) -> Json:
    study, site, resampling = analysis.study, analysis.site, analysis.resampling
    if resampling:
        resampling.prepare(study.fits.found.values())
    power_class, judged, shear = analysis.power_class, verdict(analysis), measured_shear(study)
    air, local = measured_air(study), analysis.file_shear
    flags = study.prepared.cleaning.flags if study.prepared else ()
    notices = [*doubts(analysis), *tab_notices(analysis), *of_exports]
    data: Json = {
        "schema": SCHEMA,
        "version": __version__,
        "input": _input(analysis),
        "settings": _settings(analysis),
        "observed": _observed(analysis),
        "best": analysis.best.estimator.id,
        "export": analysis.export and analysis.export.parameters(),
        "seasonal": analysis.seasonal,
        "ranking": [fit.estimator.id for fit in analysis.ranked],
        "fits": {key: _fit(analysis, fit) for key, fit in study.fits.found.items()},
        "unavailable": dict(study.fits.unavailable),
        "wind_power_class": power_class and {"class": power_class[0], "height": power_class[1]},
        "verdict": judged and asdict(judged),
        "measured_shear": shear and asdict(shear) | {"at_hub": local and asdict(local) | {"sd": local.sd}},
        "measured_density": air and air.density,
        "warnings": list(map(_warning, sorted(notices, key=lambda one: one.minor))),
        "cleaning": [
            {"column": flag.sensor.label, "reason": flag.reason, "rows": len(flag.rows), "removed": flag.removed}
            for flag in flags
        ],
        "long_term": _long_term(analysis),
        "net_energy": _net_energy(analysis),
        **_design_conditions(analysis),
        "unsupported": unsupported(analysis),
    }
    if sample := study.sample:
        data["classes"] = {
            "edges": (sample.classes.edges * site.factor).tolist(),
            "shares": sample.classes.shares.tolist(),
        }
        data["sectors"] = [
            {"centre": s.centre, "share": s.share} | _part(Case(analysis, s.part)) for s in analysis.sectors
        ]
    if extremes := study.fence:
        data["extremes"] = {
            "fence": [extremes.low * site.factor, extremes.high * site.factor],
            "count": extremes.count,
            "share": extremes.share,
            "removed": study.options.remove_extremes,
        }
    if resampling and (replicates := analysis.replicates):
        replicates.prepare(study.fits.found.values())
        data["observed"]["intervals"] = analysis.observed_intervals(replicates)
        for key, fit in study.fits.found.items():
            data["fits"][key]["intervals"] = replicates.fit_intervals(fit, site)
        independent = {"effective_size": data["input"]["n_valid"]}
        data["bootstrap"] = {"level": 0.95, "resamples": analysis.settings.resamples}
        data["bootstrap"] |= asdict(resampling.dependence) if resampling.dependence else independent
    if analysis.settings.other_laws:
        data["other_laws"] = _other_laws(analysis)
    if analysis.settings.periods:
        groupings = available_groupings(study)
        data["periods"] = {grouping: _periods(analysis, grouping) for grouping in groupings}
        data["mean_ranks"] = {grouping: mean_ranks(cases_at_the_hub(analysis, grouping)) for grouping in groupings}
    if analysis.settings.heights:
        data["by_height"] = list(map(_at_a_height, cases_by_height(analysis)))
    cleaned: Json = _cleaned(data)
    return cleaned


def _warning(notice: Notice) -> Json:
    return {
        "code": notice.code,
        "message": notice.message,
        "minor": notice.minor,
        "subject": notice.subject,
        "effect": notice.effect and {name: size for name, size in asdict(notice.effect).items() if size is not None},
        "remedy": dict(notice.remedy) or None,
        "mended": notice.is_mended,
        "removes": notice.removes,
    }


def _input(analysis: Analysis) -> Json:
    study = analysis.study
    record, sample = study.record, study.sample
    return {
        "kind": record.kind,
        "file": record.source and record.source.name,
        "sha256": record.source and record.source.digest,
        "format": record.source and record.detection.format,
        "sheet": record.detection.sheet,
        "column": record.column,
        "unit": record.unit,
        "height": analysis.site.height,
        "n_valid": sample and sample.n_valid,
        "n_calm": sample and sample.n_calm,
        "calm_share": sample and sample.calm_share,
        "recording_step": (sample and sample.resolution.step) or None,
        "left_out": count_by_reason(record.left_out),
        "roles": {"speed": record.column, **dict.fromkeys(ROLES)} | dict(record.detection.roles)
        if study.readings
        else dict(record.detection.roles),
        "station": record.options.station,
        "stations": record.detection.stations,
        "node": record.detection.node,
        "parts": record.detection.joined,
        "start": study.span and str(study.span[0]),
        "end": study.span and str(study.span[1]),
    }


def _settings(analysis: Analysis) -> Json:
    options = analysis.study.options
    return asdict(analysis.site) | {
        "speed_factor": analysis.site.factor,
        "calm_threshold": options.calm_threshold,
        "class_width": options.class_width,
        "start": options.start and options.start.isoformat(),
        "end": options.end and options.end.isoformat(),
        "weighting": analysis.study.weighting,
        "clean": options.clean,
        "merge_booms": options.merge_booms,
        "spread_days": analysis.study.per_reading > 1,
        "measure": analysis.ranking_measure,
        "turbine": analysis.turbine.name,
        "elevation": analysis.settings.elevation,
        "recommended": None if analysis.settings.applied is None else still_applied(analysis.settings),
    }


def _observed(analysis: Analysis) -> Json:
    observed: Json = {"mean": None, "power_density": None} | analysis.observed
    observed["rests_on_open_class"] = not analysis.study.fits.moments_are_known
    return observed | ({"energy": asdict(analysis.observed_yield)} if analysis.observed_yield else {})


def _fit(analysis: Analysis, fit: Fit) -> Json:
    law, site = fit.law.scaled(analysis.site.factor), analysis.site
    entry: Json = law.parameters() | analysis.quantities(fit)
    if isinstance(law, Weibull):
        entry["wind_load"] = law.of_power(2, site.density).parameters()
        entry["wind_power"] = law.of_power(3, site.density).parameters()
    return entry | {
        "name": fit.estimator.name,
        "at_measured_height": fit.law.parameters(),
        "calm_share": fit.calm_share,
        "metrics": dict(fit.scores),
        "by_construction": fit.estimator.by_construction,
        "energy": asdict(analysis.yield_of(fit)),
        "notes": fit.notes,
    }


def _net_energy(analysis: Analysis) -> Json:
    net = net_energy(analysis)
    by_years = {str(years): net.levels(years) | {"uncertainty": net.uncertainty(years)} for years in HORIZONS}
    return by_years[str(HORIZON)] | {
        "by_years": by_years,
        "gross": net.gross,
        "sensitivity": net.sensitivity,
        "losses": {name: term.percent for name, term in net.losses.items()},
        "uncertainties": {name: term.percent for name, term in net.uncertainties.items()},
    }


def _design_conditions(analysis: Analysis) -> Json:
    turbulent, extreme, judged = turbulence(analysis.study), extreme_wind(analysis.study), iec_class(analysis)
    found = {"turbulence": turbulent, "extreme_wind": extreme}
    data: Json = dict.fromkeys(found) | {"missing": {name: why for name, why in found.items() if isinstance(why, str)}}
    if not isinstance(turbulent, str):

        def listing(intensities: list[Intensity], key: str) -> list[Json]:
            return [
                {key: one.centre, "count": one.count, "mean": one.mean, "representative": one.representative}
                for one in intensities
            ]

        data["turbulence"] = {
            "height": analysis.site.height,
            "bins": listing(turbulent.bins, "speed"),
            "sectors": listing(turbulent.by_sector(analysis.settings.sectors), "centre"),
            "category": judged.category,
        }
    if not isinstance(extreme, str):
        data["extreme_wind"] = {
            "speed": extreme.speed * analysis.site.factor,
            "standard_error": extreme.standard_error * analysis.site.factor,
            "highest_reading": (highest := highest_reading(analysis.study)) and highest * analysis.site.factor,
            "method": extreme.method,
            "years": extreme.years,
            "years_left_out": extreme.left_out,
            "step_minutes": (step := storm_step(analysis.study)) and step / 60,
        }
    return data | {"iec_class": {"name": judged.name, "decided_by": judged.decided_by} | asdict(judged)}


def _long_term(analysis: Analysis) -> Json | None:
    study, site = analysis.study, analysis.site
    if not ((found := study.long_term) and (reference := study.options.reference) and study.measured):
        return None
    return {
        "reference": {
            "file": reference.name,
            "sha256": reference.source and reference.source.digest,
            "column": reference.column,
        },
        "years": list(found.years),
        "r": found.r,
        "shift_hours": found.shift_hours,
        "effective_readings": found.effective_share * len(found.cells),
        "measured": {
            "mean": study.measured.mean * site.factor,
            "power_density": site.power_density(study.measured.mean_cube or 0),
        },
        "intervals": analysis.long_term_intervals,
    }


def _other_laws(analysis: Analysis) -> Json:
    study = analysis.study
    criteria = {
        name: {
            one.fit.estimator.id: value for one in law_comparison(study) if (value := getattr(one, name)) is not None
        }
        for name in ("aic", "bic")
    }
    return {
        "fits": {key: _fit(analysis, fit) for key, fit in study.other_laws().found.items()},
        "unavailable": dict(study.other_laws().unavailable),
        "ranking": {name: sorted(values, key=values.__getitem__) for name, values in criteria.items()},
        "relative_to_weibull": criteria,
    }


def _part(case: Case) -> Json:
    site, part = case.analysis.site, case.part
    observed, export = part.observed, export_law(part.observed)
    return {
        "label": part.label,
        "n_valid": part.n_valid,
        "mark": part.mark or None,
        "mean": observed and observed.mean * site.factor,
        "energy_pattern_factor": observed and observed.mean_cube and observed.pattern_factor,
        "power_density": observed and observed.mean_cube and site.power_density(observed.mean_cube),
        "best": case.best and case.best.estimator.id,
        "export": export and export.scaled(site.factor).parameters(),
        "fits": {key: fit.law.scaled(site.factor).parameters() for key, fit in part.fits.found.items()},
    }


def _periods(analysis: Analysis, grouping: str) -> list[Json]:
    entries: dict[str, Json] = {}
    for part in periods(analysis.study, grouping):
        case = Case(analysis, part)
        entries[part.label] = _part(case) | {
            "observed": case.observed,
            "ranking": list(case.ranks),
            "fits": _fits(case),
        }
    for case in cases(analysis, grouping) if analysis.settings.heights else ():
        if case.part.label in entries:
            entries[case.part.label].setdefault("by_height", []).append(_at_a_height(case))
    return list(entries.values())


def _fits(case: Case) -> Json:
    return {key: case.figures[key] | {"metrics": dict(fit.scores)} for key, fit in case.part.fits.found.items()}


def _at_a_height(case: Case) -> Json:
    analysis, fits, measured = case.analysis, _fits(case), case.observed_yield
    power_class = case.power_class() or case.power_class(case.part.fits.found.get(analysis.best.estimator.id))
    return {
        "height": case.height,
        "column": analysis.study.record.column,
        "measured_height": analysis.site.height,
        "shear": analysis.site.shear,
        "density": analysis.site.density,
        "observed": case.observed | ({"energy": vars(measured)} if measured else {}),
        "best": case.best and case.best.estimator.id,
        "fits": {key: fits[key] | {"energy": vars(case.yield_of(fit))} for key, fit in case.part.fits.found.items()},
        "wind_power_class": power_class and {"class": power_class[0], "height": power_class[1]},
        "unsupported": unsupported(analysis),
    }


def _cleaned(value: Any) -> Any:
    """Fresh built-in containers and numbers, as JSON would give them back."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        # Most are plain numbers, and a long record's periods have 100,000 of them.
        return {
            key: item if type(item) is float and math.isfinite(item) else _cleaned(item) for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_cleaned(item) for item in value]
    return value.item() if hasattr(value, "item") else value
