"""The study as one long table. A case is a period at a height, and has a row for the data and for each estimator."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from weibull_core.climate.parts import FittedPart
from weibull_core.climate.scaling import Quantities, fit_quantities, observed_quantities, power_class
from weibull_core.energy.gross import FittedWind, Yield, measured_wind, yield_from
from weibull_core.fitting.fits import Fit
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import as_part, periods, whole_record
from weibull_core.study.heights import at_heights


@dataclass(frozen=True, eq=False)
class Case:
    analysis: Analysis  # whose hub is at the height
    part: FittedPart
    is_whole: bool = False

    @property
    def height(self) -> float | None:
        return self.analysis.site.result_height

    @cached_property
    def observed(self) -> Quantities:
        moments = self.part.observed
        return observed_quantities(moments, self.part.classes, self.analysis.site) if moments else {}

    @cached_property
    def figures(self) -> dict[str, Quantities]:
        """By estimator: its parameters, speeds and power."""
        site = self.analysis.site
        return {
            key: fit.law.scaled(site.factor).parameters() | fit_quantities(fit, site)
            for key, fit in self.part.fits.found.items()
        }

    @cached_property
    def ranks(self) -> dict[str, int]:
        measure = self.analysis.ranking_measure
        return {fit.estimator.id: rank for rank, fit in enumerate(self.part.fits.ranked(measure) if measure else [], 1)}

    @cached_property
    def best(self) -> Fit | None:
        measure = self.analysis.ranking_measure
        return self.part.fits.best(measure) if measure else None

    def power_class(self, fit: Fit | None = None) -> tuple[int, int] | None:
        """Of the fit, or of the data."""
        mean_cube = fit.moment(3) if fit else self.part.observed.mean_cube if self.part.observed else None
        return power_class(mean_cube, self.analysis.site) if mean_cube else None

    @cached_property
    def observed_yield(self) -> Yield | None:
        """Of a whole year of this period's wind."""
        spreading = self.best or next(iter(self.part.fits.found.values()), None)
        if not (self.part.sample and spreading):
            return None
        wind = measured_wind(self.part.sample, spreading.law)
        return yield_from(self.analysis.curve, wind, self.analysis.site.factor * self.part.factor)

    def yield_of(self, fit: Fit) -> Yield:
        return yield_from(self.analysis.curve, FittedWind(fit), self.analysis.site.factor, self.observed_yield)


def cases_at_the_hub(analysis: Analysis, grouping: str) -> list[Case]:
    """Each period, and last the whole record."""

    def compute() -> list[Case]:
        whole = whole_record(analysis.study)
        parts = [part for part in periods(analysis.study, grouping) if part is not whole]
        return [*(Case(analysis, part) for part in parts), Case(analysis, whole, is_whole=True)]

    return analysis.once(("cases", grouping), compute)


def cases(analysis: Analysis, grouping: str) -> list[Case]:
    """Each period at each of the heights that were asked for, or else at the hub."""
    by_label: dict[str, list[Case]] = {}
    for at_height in at_heights(analysis) or [analysis]:
        for case in cases_at_the_hub(at_height, grouping):
            by_label.setdefault(case.part.label, []).append(case)
    return sorted((case for own in by_label.values() for case in own), key=lambda case: case.is_whole)


def cases_by_height(analysis: Analysis) -> list[Case]:
    """The record that the headline is of, at each height."""
    return [Case(one, as_part(one.study), is_whole=True) for one in at_heights(analysis)]


def mean_ranks(among: Sequence[Case]) -> dict[str, float]:
    """Over the periods in which each estimator is ranked, the best first."""
    ranks: dict[str, list[int]] = {}
    for case in (case for case in among if not case.is_whole):
        for key, rank in case.ranks.items():
            ranks.setdefault(key, []).append(rank)
    return dict(sorted(((key, sum(own) / len(own)) for key, own in ranks.items()), key=lambda pair: pair[1]))
