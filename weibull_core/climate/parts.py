"""Fit a part of a record, such as a month or a sector, as the whole was fitted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError
from weibull_core.fitting.classes import Classes
from weibull_core.fitting.fits import Fits, fit_sample
from weibull_core.fitting.resolution import Resolution
from weibull_core.fitting.sample import Moments, Sample, sample_of_series, sample_of_table
from weibull_core.preparation.fence import Fence
from weibull_core.record import FrequencyTable

FEW_READINGS = 50


@dataclass(frozen=True, eq=False)
class FittedPart:
    label: str
    n_valid: int | None
    observed: Moments | None
    fits: Fits
    mark: str = ""  # why its figures deserve less trust
    sample: Sample | None = None
    factor: float = 1.0  # by which the speeds of `observed` and `fits` exceed the sample's

    @property
    def calm_share(self) -> float:
        return self.sample.calm_share if self.sample else 0.0

    @property
    def classes(self) -> Classes | None:
        return replace(self.sample.classes, edges=self.sample.classes.edges * self.factor) if self.sample else None

    def scaled(self, factor: float) -> "FittedPart":
        """With every speed multiplied."""
        found = {key: replace(fit, law=fit.law.scaled(factor)) for key, fit in self.fits.found.items()}
        observed = self.observed.scaled(factor) if self.observed else None
        return replace(self, observed=observed, fits=replace(self.fits, found=found), factor=factor * self.factor)


@dataclass(frozen=True, eq=False)
class Fitter:
    """A part that cannot be fitted is marked, and stops nothing."""

    whole: Sample
    estimators: tuple[str, ...]
    class_width: float | None
    fence: Fence | None  # which a table's parts must still pass; a series' readings have
    per_reading: int = 1  # modelled speeds
    resolution: Resolution | None = None  # without it, each part finds its own recording step, as it would alone

    def of_readings(self, label: str, count: int, speeds: Floats, weights: Floats | None, mark: str = "") -> FittedPart:
        whole = self.whole
        make = partial(
            sample_of_series,
            speeds,
            whole.calm_threshold,
            self.class_width,
            self.resolution,
            weights,
            self.per_reading,
        )
        return self._fitted(label, round(count / self.per_reading), make, mark)

    def of_table(self, label: str, table: FrequencyTable) -> FittedPart:
        def make() -> Sample:
            sample = sample_of_table(table, self.whole.calm_threshold)
            return self.fence.removed_from(sample) if self.fence else sample

        return self._fitted(label, table.count, make, "")

    def _fitted(self, label: str, count: int | None, make: Callable[[], Sample], mark: str) -> FittedPart:
        try:
            sample = make()
        except WindfitError:
            return FittedPart(label, count, None, Fits({}, {}), "no fit: too few readings or values")
        if sample.count and sample.count < FEW_READINGS:
            mark = "too few readings"
        return FittedPart(label, count, sample.observed, fit_sample(sample, self.estimators), mark, sample)
