"""A study seen at a site: the one result that pages, reports and the JSON all render."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from weibull_core.air import standard_density
from weibull_core.arrays import Floats
from weibull_core.certainty.bootstrap import Resampling
from weibull_core.certainty.replicates import Interval, Replicates
from weibull_core.climate.scaling import (
    DEFAULT_HEIGHT,
    Quantities,
    Site,
    fit_quantities,
    log_law_exponent,
    observed_quantities,
    power_class,
)
from weibull_core.climate.sectors import Sector
from weibull_core.climate.shear import Exponent
from weibull_core.energy.gross import FittedWind, Wind, Yield, measured_wind, powers_at, yield_from
from weibull_core.energy.turbines import Turbine
from weibull_core.errors import WindfitError
from weibull_core.fitting.fits import Fit, export_law
from weibull_core.fitting.laws import Weibull
from weibull_core.fitting.sample import Sample
from weibull_core.study.breakdown import sectors
from weibull_core.study.making import make_study
from weibull_core.study.measured import measured_air, shear_towards, why_no_shear
from weibull_core.study.memo import Memo
from weibull_core.study.sampling import jackknife, resample
from weibull_core.study.settings import Settings
from weibull_core.study.study import Study

# Where nothing can be scored, as with summary input, the most exact method that has an answer leads.
_PREFERRED = ("epf_exact", "mom", "mlm", "mmlm")


@dataclass(frozen=True, eq=False)
class Analysis(Memo):
    """Everything is at the hub height, or at the measured height if there is none. Making one refits nothing."""

    study: Study
    settings: Settings

    def using(self, **changes: Any) -> "Analysis":
        """With other settings, which must leave the fits as they are."""
        return Analysis(self.study, replace(self.settings, **changes))

    def refitted(self, settings: Settings) -> "Analysis":
        """With any other settings. The record is fitted again only if they ask for it."""
        is_same = settings.fit_options == self.study.options
        return Analysis(self.study if is_same else make_study(self.study.record, settings.fit_options), settings)

    def __post_init__(self) -> None:
        assert self.site  # building it refuses impossible settings now, rather than in some later view

    @cached_property
    def site(self) -> Site:
        settings = self.settings
        height = self.study.record.height if settings.height is None else settings.height
        if settings.roughness is None:
            shear = self._shear()
        else:
            shear = log_law_exponent(settings.roughness, height or DEFAULT_HEIGHT, settings.hub_height)
        return Site(height, settings.hub_height, shear, self._density(), settings.rotor_diameter, settings.roughness)

    @cached_property
    def file_shear(self) -> Exponent | None:
        """What the file's own heights give for this hub, whether or not it is used."""
        return shear_towards(self.study, self.settings.hub_height)

    def _shear(self) -> float:
        if not isinstance(self.settings.shear, str):
            return self.settings.shear
        if not self.file_shear:
            reason = why_no_shear(self.study, self.settings.hub_height)
            raise WindfitError(f"{reason} Give the exponent as a number: about 0.10 for water and 0.25 for woods.")
        return self.file_shear.exponent

    def _density(self) -> float:
        settings = self.settings
        if settings.elevation is not None:
            return standard_density(settings.elevation + (settings.hub_height or 0))
        if not isinstance(settings.density, str):
            return settings.density
        if not (air := measured_air(self.study)):
            raise WindfitError(
                "The data have no usable density, or temperature and station pressure. Give the air density another "
                "way."
            )
        return air.density_at(settings.hub_height)

    @property
    def turbine(self) -> Turbine:
        return self.settings.turbine

    @property
    def sectors(self) -> list[Sector]:
        return sectors(self.study, self.settings.sectors)

    @cached_property
    def ranking_measure(self) -> str | None:
        """The chosen measure, or the nearest one that these data allow."""
        usable = (self.settings.measure, "rmse", "ks_d") if self.study.sample else ()
        return next((measure for measure in usable if self.study.fits.best(measure)), None)

    @cached_property
    def ranked(self) -> list[Fit]:
        return self.study.fits.ranked(self.ranking_measure) if self.ranking_measure else []

    @cached_property
    def best(self) -> Fit:
        found = self.study.fits.found
        best = self.study.fits.best(self.ranking_measure) if self.ranking_measure else None
        return best or next((found[key] for key in _PREFERRED if key in found), next(iter(found.values())))

    @property
    def from_best(self) -> list[Fit]:
        """The best, and those ranked after it."""
        return self.ranked[self.ranked.index(self.best) :] if self.best in self.ranked else [self.best]

    @cached_property
    def ordered(self) -> list[Fit]:
        """Every fit: the best, then the ranked ones, then the rest."""
        return list(dict.fromkeys([self.best, *self.ranked, *self.study.fits.found.values()]))

    @cached_property
    def export(self) -> Weibull | None:
        """k and c for software that has no calm share."""
        law = export_law(self.study.observed) or (None if self.study.sample else self.best.law)
        return law.scaled(self.site.factor) if isinstance(law, Weibull) else None

    @property
    def seasonal(self) -> Quantities | None:
        """The month-weighted mean and power density, where all twelve months are present."""
        months = self.study.months
        if not months or months.missing:
            return None
        return {"mean": months.mean * self.site.factor, "power_density": self.site.power_density(months.mean_cube)}

    @cached_property
    def observed(self) -> Quantities:
        moments, sample = self.study.observed, self.study.sample
        return observed_quantities(moments, sample.classes if sample else None, self.site) if moments else {}

    @property
    def mean(self) -> float:
        """The measured one, where there is one."""
        return self.observed.get("mean") or self.best.moment(1) * self.site.factor

    @cached_property
    def wind(self) -> Wind:
        """What a turbine draws on: the readings, a table's classes as the best fit spreads them, or else the fit."""
        sample, best = self.study.sample, self.best
        if not sample:
            return FittedWind(best)
        return self.study.once(("wind", best if sample.is_table else None), lambda: measured_wind(sample, best.law))

    def gross_yield(self, curve: Turbine) -> Yield:
        return yield_from(curve, self.wind, self.site.factor)

    def powers(self, sample: Sample) -> Floats:
        """The turbine's mean power [kW] at each of a sample's speeds."""
        return powers_at(self.curve, sample, self.site.factor, self.best.law)

    def quantities(self, fit: Fit) -> Quantities:
        return fit_quantities(fit, self.site)

    @property
    def power_class(self) -> tuple[int, int] | None:
        """From the measured power density, where there is one."""
        observed = self.study.observed
        return power_class((observed and observed.mean_cube) or self.best.moment(3), self.site)

    @cached_property
    def curve(self) -> Turbine:
        return self.turbine.at_density(self.site.density)

    @cached_property
    def observed_yield(self) -> Yield | None:
        return self.gross_yield(self.curve) if self.study.sample else None

    def yield_of(self, fit: Fit) -> Yield:
        return yield_from(self.curve, FittedWind(fit), self.site.factor, self.observed_yield)

    @cached_property
    def ranked_by_energy(self) -> list[Fit]:
        errors = {fit: self.yield_of(fit).error for fit in self.study.fits.found.values()}
        sizes = {fit: round(abs(error), 9) for fit, error in errors.items() if error is not None}
        return sorted(sizes, key=sizes.__getitem__)

    @property
    def resampling(self) -> Resampling | None:
        return resample(self.study, self.settings.resamples) if self.settings.intervals else None

    @property
    def replicates(self) -> Replicates | None:
        """What gives the intervals. Long-term ones are cheap, so they are always there."""
        return jackknife(self.study) if self.study.long_term else self.resampling

    def observed_intervals(self, replicates: Replicates) -> dict[str, Interval]:
        return replicates.observed_intervals(self.site, self.powers(replicates.sample))

    @property
    def long_term_intervals(self) -> dict[str, Interval]:
        """k and c are the best fit's, and the rest are from the weighted readings."""
        if not (replicates := jackknife(self.study)):
            return {}
        fitted = replicates.fit_intervals(self.best, self.site)
        return {name: fitted[name] for name in "kc" if name in fitted} | self.observed_intervals(replicates)

    @property
    def uncorrected(self) -> "Analysis":
        """The same for the measured period."""
        study, settings = self.study, replace(self.settings, long_term=False, intervals=False)
        return Analysis(study.once("measured", lambda: make_study(study.record, settings.fit_options)), settings)
