"""A study's intervals, its other laws, and whether a Weibull suits it."""

from weibull_core.certainty.bootstrap import Resampling, bootstrap
from weibull_core.certainty.dependence import Dependence, dependence_of
from weibull_core.certainty.jackknife import Jackknife, leave_months_out
from weibull_core.certainty.law_comparison import Contender, compare_laws
from weibull_core.certainty.suitability import Suitability, chance_gap, judge_weibull
from weibull_core.study.study import Study


def study_dependence(study: Study) -> Dependence | None:
    readings = study.prepared.readings if study.prepared and study.per_reading > 1 else study.readings
    return study.once("dependence", lambda: dependence_of(readings)) if readings else None


def why_no_intervals(study: Study) -> str | None:
    if study.sample is None:
        return "Intervals need readings or a frequency table."
    if study.sample.n_valid is None:
        return "Intervals for a table of shares need the number of readings behind it. Set that number."
    return None


def is_resampled(study: Study, count: int) -> bool:
    return study.has_computed(("resampling", count))


def resample(study: Study, count: int) -> Resampling | None:
    sample = study.sample
    if sample is None or why_no_intervals(study):
        return None
    return study.once(("resampling", count), lambda: bootstrap(sample, count, study.readings, study_dependence(study)))


def jackknife(study: Study) -> Jackknife | None:
    """None without a reference, or for a campaign within one month."""
    long_term, sample, readings = study.long_term, study.sample, study.readings
    if not (long_term and sample and readings):
        return None
    return study.once("jackknife", lambda: leave_months_out(long_term, sample, readings.speeds))


def law_comparison(study: Study) -> list[Contender]:
    def compute() -> list[Contender]:
        plain = study.fits.closest("log_likelihood") or study.fits.closest("ks_d")
        if not (plain and study.sample):
            return []
        others = filter(None, (study.fits.found.get("mwd"), *study.other_laws().found.values()))
        return compare_laws(study.sample, plain, others, study.readings)

    return study.once("law comparison", compute)


def suitability(study: Study) -> tuple[Suitability, str]:
    count = study.sample.count if study.sample else None
    return judge_weibull(study.fits, study.sample, lambda: chance_gap(count, study_dependence(study)))
