"""Which fit is best for shape and for energy, which are tied with it, and whether a Weibull suits the site."""

from dataclasses import dataclass

from weibull_core.certainty.suitability import Suitability
from weibull_core.fitting.fits import POWER_TOLERANCE, Fit
from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.registry import REGISTRY
from weibull_core.study.analysis import Analysis
from weibull_core.study.sampling import law_comparison, suitability
from weibull_core.study.study import Study
from weibull_core.study.support import why_no_energy

STRONG_EVIDENCE = 10  # in BIC


@dataclass(frozen=True)
class Verdict:
    best_for_shape: str
    best_for_energy: str | None
    tied_for_shape: list[str] | None  # None without intervals
    tied_for_energy: list[str] | None
    weibull_suits: Suitability
    better_law: str | None
    sentences: list[str]


def verdict(analysis: Analysis) -> Verdict | None:
    sample, measure = analysis.study.sample, analysis.ranking_measure
    if not sample or not measure:
        return None
    by_shape, by_energy = analysis.from_best, analysis.ranked_by_energy
    shape, energy = ([fit.estimator.id for fit in fits] for fits in (by_shape, by_energy))
    shape_ties = energy_ties = None
    if resampling := analysis.resampling:
        resampling.prepare(analysis.ordered)
        shape_ties = resampling.shape_ties(by_shape, measure)
        if errors := [analysis.yield_of(fit).error or 0.0 for fit in by_energy]:
            energy_ties = resampling.energy_ties(
                by_energy, errors, analysis.curve, analysis.site.factor, analysis.powers(resampling.sample)
            )
    sentences = [f"{best_fit_sentence(analysis)}{_ties(shape_ties, shape)} {passed_over_sentence(analysis)}".strip()]
    if energy and not why_no_energy(analysis):
        fit = analysis.ranked_by_energy[0]
        caveat = ", which rests on the edge given to the open top class" if sample.rests_on_open_class else ""
        sentences.append(
            f"Best for energy: {fit.estimator.title}, {analysis.yield_of(fit).error:+.2f}% from the yield that the "
            f"readings give with the {analysis.turbine.name}{caveat}.{_ties(energy_ties, energy)}"
        )
    suits, sentence = suitability(analysis.study)
    better, comparison = _better_law(analysis.study, suits) if analysis.settings.other_laws else (None, "")
    sentences.append(f"{sentence} {comparison}".strip())
    return Verdict(shape[0], next(iter(energy), None), shape_ties, energy_ties, suits, better, sentences)


def verdict_sentences(analysis: Analysis) -> list[str]:
    judged = verdict(analysis)
    return judged.sentences if judged else [best_fit_sentence(analysis)]


def best_fit_sentence(analysis: Analysis) -> str:
    best, measure_id = analysis.best, analysis.ranking_measure
    if not measure_id:
        return f"Shown: {best.estimator.title}." + (
            "" if analysis.study.sample else " Fits cannot be ranked without data."
        )
    return f"Best Weibull fit by {MEASURES[measure_id].name}: {best.estimator.title} ({_score(best, measure_id)})."


def passed_over_sentence(analysis: Analysis) -> str:
    """The closer fits that do not give the headline, and why."""
    fits, best, measure_id = analysis.study.fits, analysis.best, analysis.ranking_measure
    if not measure_id:
        return ""
    sentences = []
    if (closest := fits.closest(measure_id)) and closest is not best:
        lead = f"is closer ({_score(closest, measure_id)})" if best in analysis.ranked else "leads the ranking"
        sentences.append(
            f"{closest.estimator.title} {lead} but is passed over: its power density is "
            f"{closest.scores['power_density_error']:+.1f}% from the measured one, where "
            f"{POWER_TOLERANCE:g}% is allowed."
        )
    if not fits.keeps_power(best):
        sentences.append(
            f"Its power density is {best.scores['power_density_error']:+.1f}% from the measured one: none of the "
            f"chosen estimators comes within {POWER_TOLERANCE:g}%."
        )
    if (first := analysis.ranked[0]).estimator.family != "weibull":
        sentences.append(f"The three-parameter {first.estimator.title} is closer still ({_score(first, measure_id)}).")
    return " ".join(sentences)


def _score(fit: Fit, measure_id: str) -> str:
    measure = MEASURES[measure_id]
    return format(fit.scores[measure_id], measure.digits) + measure.unit


def _ties(tied: list[str] | None, ranked: list[str]) -> str:
    if tied is None or len(ranked) < 2:
        return ""
    if not tied:
        return " No other estimator is statistically tied with it."
    others = [key for key in ranked[1:] if key not in tied]
    if len(others) < len(tied):
        exceptions = f" except {_names(others)}" if others else ""
        return f" Statistically tied with it: all those ranked after it{exceptions}."
    return f" Statistically tied with it: {_names(tied)}."


def _names(keys: list[str]) -> str:
    return "; ".join(REGISTRY[key].title for key in keys)


def _better_law(study: Study, suits: Suitability) -> tuple[str | None, str]:
    """Another law is called better only where the Weibull is in doubt, and serial correlation is allowed for."""
    leader = next(iter(law_comparison(study)), None)
    if leader is None or leader.bic is None:
        return None, "Other laws cannot be weighed by BIC without the number of readings."
    estimator = leader.fit.estimator
    if estimator.family == "weibull":
        return None, "By BIC, none of the other laws does better."
    ahead = f"By BIC, the {estimator.title} is ahead"
    if not study.readings:
        return None, f"{ahead}, but a table hides the correlation of its readings, so that is weak evidence."
    if leader.bic > -STRONG_EVIDENCE:
        return None, f"{ahead}, but not clearly."
    if suits == "good":
        return None, f"{ahead}, but it has little left to improve."
    if suits == "undecided":
        return None, f"{ahead}; a longer record would show whether that lasts."
    return estimator.id, f"By BIC, the {estimator.title} is clearly better."
