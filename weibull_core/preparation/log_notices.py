"""What a cleaning log corrected, and which of its rows did nothing."""

from collections.abc import Sequence

import numpy as np

from weibull_core.channels import Channels
from weibull_core.errors import counted, listed, quoted
from weibull_core.notices import Notice
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.record import Span, span_of


def log_notices(log: Sequence[Exclusion], channels: Channels) -> list[Notice]:
    notices = []
    matched = [entry for entry in log if entry.among(channels.sensors)]
    if unmatched := [entry.sensor for entry in log if entry not in matched]:
        message = (
            f"No channel's name starts with {listed(dict.fromkeys(unmatched))}, so those logged periods do nothing."
        )
        notices.append(Notice("log_unmatched", message))
    if (span := span_of(channels.times)) and (outside := [entry for entry in matched if _is_outside(entry, span)]):
        first, last = (str(end)[:10] for end in span)
        message = (
            f"Outside the record, which runs from {first} to {last}: {counted(len(outside), 'logged period')}, such as "
            f"{quoted(outside[0].sensor)} from {outside[0].start or 'the start'}. Check the log's dates."
        )
        notices.append(Notice("log_outside_record", message))
    if corrections := [entry for entry in matched if entry.corrects]:
        message = f"Corrected as logged: {'; '.join(map(_correction, corrections[:4]))}"
        message += f", and {len(corrections) - 4} more." if len(corrections) > 4 else "."
        notices.append(
            Notice("readings_corrected", message, minor=True, is_mended=True, trial={"without_log": "corrections"})
        )
    return notices


def _is_outside(entry: Exclusion, span: Span) -> bool:
    start, stop = (np.datetime64(end or "NaT", "s") for end in (entry.start, entry.stop))
    return bool(start > span[1] or stop <= span[0])


def _correction(entry: Exclusion) -> str:
    factor, offset = f" × {entry.factor:g}" if entry.factor else "", f" {entry.offset:+g}" if entry.offset else ""
    return f"{quoted(entry.sensor)}{factor}{offset}"
