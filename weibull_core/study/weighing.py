"""A series' weights: by time, and on top of those by month or to the long term."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from weibull_core.errors import WindfitError, listed, quoted
from weibull_core.notices import Notice
from weibull_core.preparation.long_term import LongTerm, correct
from weibull_core.preparation.long_term_notices import long_term_notices
from weibull_core.preparation.months import Months, month_weighted, tally_months, unweighted_notices
from weibull_core.preparation.prepared import Prepared, prepare
from weibull_core.preparation.spacing import spacing_of
from weibull_core.preparation.time_weights import time_weighted, uneven_step_notices
from weibull_core.record import Readings, Record
from weibull_core.study.settings import Settings
from weibull_core.study.study_notices import reference_notices

_PREPARED = WeakKeyDictionary[Record, Prepared]()  # a reference serves each trial of a study


@dataclass(frozen=True, eq=False)
class Weighted:
    readings: Readings
    campaign: Readings  # all of them, with only their weights by time
    months: Months | None
    long_term: LongTerm | None
    notices: list[Notice]


def weigh(readings: Readings, record: Record, prepared: Prepared, options: Settings) -> Weighted:
    spacing = prepared.spacing if readings is prepared.readings else spacing_of(readings.times)
    notices: list[Notice] = []
    if record.is_pooled:  # whose stations report in turn
        if options.weighting == "time":
            raise WindfitError("Weights by time need one station's readings. Pick a station.")
    elif options.weighting == "none":
        notices += uneven_step_notices(spacing)
    else:
        readings, notices = time_weighted(readings, spacing)
    months = tally_months(readings)
    if options.reference:
        long_term, said = _long_term(readings, options.reference, options)
        return Weighted(long_term.readings, readings, months, long_term, notices + said)
    if options.weighting == "months":
        by_month, said = month_weighted(readings, months)
        return Weighted(by_month, readings, months, None, notices + said)
    return Weighted(readings, readings, months, None, notices + unweighted_notices(months))


def _long_term(readings: Readings, reference: Record, options: Settings) -> tuple[LongTerm, list[Notice]]:
    if not reference.channels:
        raise WindfitError(f"The reference must be dated readings, and {quoted(reference.name)} is a {reference.kind}.")
    if reference.is_pooled:
        raise WindfitError(
            f"The reference pools several stations ({listed(reference.detection.stations, 4)}). Keep one."
        )
    prepared = _PREPARED.get(reference) or _PREPARED.setdefault(
        reference, prepare(reference.channels, "proven", (), False, None)
    )
    long_term = correct(readings, prepared.without_spikes)
    notices = long_term_notices(long_term, readings) + reference_notices(reference, prepared)
    if options.weighting == "months":
        notices.append(
            Notice(
                "setting_unused", "The month weights are not used: the reference's weights replace them.", minor=True
            )
        )
    return long_term, notices
