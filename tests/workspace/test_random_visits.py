"""Random sequences of everything that a visitor can do, without a browser."""

import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.helpers import hourly, lines, weibull
from weibull_core import analyse, from_summary, read
from weibull_core.actions import arrivals, changes, side_files, sites
from weibull_core.actions.outcomes import dismiss
from weibull_core.actions.sorting import reference_offers
from weibull_core.io.given import source_of_typed_table
from weibull_core.project.saving import workspace_file
from weibull_core.record import ReadOptions, Source
from weibull_core.render.plain_data import as_plain_data
from weibull_core.render.plain_text import table_csv
from weibull_core.study.doubts import doubts
from weibull_core.study.saved_figures import headline_figures
from weibull_core.study.settings import DEFAULTS
from weibull_core.views.cleaning import log_table
from weibull_core.workspace.inputs import Input
from weibull_core.workspace.model import Workspace, analyses

DAYS = weibull(2, 6, 1_461).round(2) + 0.5
WIND = (np.repeat(DAYS[1_096:1_196], 4) * np.random.default_rng(1).uniform(0.9, 1.5, 400)).round(2)
MAST = hourly(
    WIND,
    step="6h",
    name="Speed 90 m (m/s)",
    **{
        "Speed 40 m (m/s)": (0.82 * WIND).round(2),
        "Spare wind speed (m/s)": (0.7 * WIND).round(2),
        "Temperature (°C)": (3 + 4 * np.sin(np.arange(400))).round(1),
        "Pressure (hPa)": (960 + 5 * np.cos(np.arange(400))).round(1),
    },
)
TEXTS = {
    "mast.csv": MAST,
    "early.csv": lines(*MAST.splitlines()[:201]),
    "late.csv": lines(MAST.splitlines()[0], *MAST.splitlines()[201:]),
    "long.csv": hourly(DAYS, "2018-01-01", "D"),
    "bare.csv": lines("Speed", *map(str, weibull(2, 9, 150).round(1))),
    "table.csv": lines("Speed (m/s),Hours", "0-2,10", "2-4,30", "4-6,25", "6-8,9"),
    "log.csv": lines("Sensor,Start,Stop,Reason", "Speed 90,2021-02-01,2021-02-04,Ice"),
    "curve.csv": lines("Wind speed (m/s),Power (kW)", "3,0", "12,900", "25,900"),
    "words.txt": "No wind here.",
}
FILES = {name: Source(name, text.encode()) for name, text in TEXTS.items()}
DROPS = [
    *([name] for name in FILES),
    ["early.csv", "late.csv"],
    ["mast.csv", "bare.csv", "table.csv", "words.txt"],
    ["early.csv", "late.csv", "long.csv", "log.csv", "curve.csv"],
    ["mast.csv", "long.csv"],
]
ENTERED = [
    Input(source_of_typed_table([("0-4", 20), ("4-8", 50), ("8-12", 30)], "knots", False), ReadOptions(kind="table")),
    Input(source_of_typed_table([("0-4", 0)], "m/s", False), ReadOptions(kind="table")),
    Input.to_save(from_summary(mean=6, sd=3)),
]
SETTINGS = {
    "height": [25, None],
    "hub_height": [45, 120, None],
    "shear": [0.25, "measured", 7],
    "density": [1.1, "file"],
    "elevation": [900],
    "air_state": [(30, 900)],
    "calm_threshold": [1.5, 99],
    "class_width": [0.5],
    "start": [date(2021, 2, 1), date(2030, 1, 1), None],
    "remove_extremes": [True],
    "weighting": ["time"],
    "clean": ["all"],
    "loss": [{"wakes": 5}],
    "measure": ["ks_d"],
    "long_term": [False],
    "reference": [None],
}
CHANGES = st.sampled_from([{name: value} for name, values in SETTINGS.items() for value in values])
CORRECTIONS = st.sampled_from(
    [
        *({"column": name} for name in ("Speed 40 m (m/s)", "Spare wind speed (m/s)", "Absent", None)),
        *({"unit": unit} for unit in ("knots", None)),
        {"kind": "table"},
    ]
)
NOT_ARGUMENTS = ("turbine", "reference", "exclusions", "log_name", "long_term", "applied", "air_state")


def figures(workspace):
    return [one if isinstance(one, str) else headline_figures(one) for one in analyses(workspace)]


def analysed_afresh(analysis, folder):
    """From the bytes and the settings that the page would show, through the public functions."""
    record, chosen = analysis.study.record, analysis.settings
    options = {name: getattr(chosen, name) for name in DEFAULTS if name not in NOT_ARGUMENTS}
    del options["density" if chosen.elevation is not None else "elevation"]

    def written(name, content):
        (folder / name).write_bytes(content)
        return folder / name

    def again(one):
        if not one.source:
            return from_summary(mean=one.data.mean, sd=one.data.sd)
        return read([written(file.name, file.content) for file in one.source.each_file], **one.options.given())

    if chosen.reference and chosen.long_term:
        options["reference"] = again(chosen.reference)
    if chosen.exclusions:
        options["exclude"] = written("the log.csv", table_csv(log_table(chosen.exclusions)))
    if curve := chosen.turbine.source:
        options["turbine"] = written(curve.name, curve.content)
    return analyse(again(record), **options).to_dict()


class Visit(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.workspace = self.checked = None

    @initialize(names=st.sampled_from([DROPS[0], *DROPS[-4:]]))
    def arrive(self, names):
        self.workspace = arrivals.add_files(Workspace(), [FILES[name] for name in names])

    def do(self, action, *arguments):
        before = self.workspace
        after = self.workspace = action(before, *arguments)
        if after.refusal and after.refusal is not before.refusal:
            assert replace(after, refusal=None) == replace(before, refusal=None)
        twice = action(after, *arguments)
        assert replace(twice, refusal=None) == replace(after, refusal=None)

    @rule(names=st.sampled_from(DROPS))
    def drop(self, names):
        self.do(arrivals.add_files, [FILES[name] for name in names])
        if names[0] not in ("words.txt", "log.csv"):
            assert not self.workspace.refusal
        if names[0] not in ("words.txt", "log.csv", "curve.csv"):
            assert {file.name for file in sites.files_of(self.workspace)} == set(names) - {"log.csv", "curve.csv"}
            assert all(
                site.own.keys() <= {"shear", "density", "exclusions", "log_name"} for site in self.workspace.sites
            )

    @rule(data=st.sampled_from(ENTERED), height=st.sampled_from([None, 30.0]))
    def enter(self, data, height):
        self.do(arrivals.enter, data, height)

    @rule(wanted=CHANGES, for_all=st.booleans())
    def change(self, wanted, for_all):
        before = self.workspace
        self.do(changes.change, wanted, for_all)
        if not (for_all or wanted.keys() & {"hub_height", "measure"}):
            then, now = figures(before), figures(self.workspace)
            del then[before.shown], now[before.shown]
            assert then == now

    @rule(wanted=CORRECTIONS)
    def correct(self, wanted):
        self.do(changes.correct, wanted)

    @precondition(lambda self: self.workspace.refusal)
    @rule(wanted=CORRECTIONS)
    def correct_refused(self, wanted):
        self.do(arrivals.correct_refused, wanted)

    @rule(
        action=st.sampled_from(
            [changes.recommend, changes.undo_remedies, dismiss, sites.join_files, sites.compare_files]
        )
    )
    def press(self, action):
        self.do(action)

    @rule()
    def apply_a_remedy(self):
        for remedy in [notice.remedy for notice in doubts(self.workspace.analysis) if notice.remedy][:1]:
            self.do(changes.apply_remedy, remedy)

    @precondition(lambda self: len(self.workspace.sites) > 1)
    @rule(index=st.integers(0, 3))
    def show(self, index):
        before = figures(self.workspace)
        self.do(sites.show, self.workspace.sites[index % len(before)].key)
        assert figures(self.workspace) == before

    @precondition(lambda self: len(self.workspace.sites) > 1)
    @rule(is_removed=st.booleans())
    def thin_out(self, is_removed):
        every = self.workspace.sites
        if is_removed:
            self.do(sites.remove, every[0].key)
        for long, short in reference_offers([site.data for site in every])[:1]:
            self.do(side_files.use_as_reference, every[long].key, every[short].key)

    @precondition(lambda self: self.workspace.site.data.name.startswith(("mast", "early")))
    @rule(is_log=st.booleans())
    def a_bad_file_and_then_a_good_one(self, is_log):
        add = side_files.add_log if is_log else lambda workspace, file: side_files.add_reference(workspace, [file])
        self.do(add, FILES["words.txt"])
        assert self.workspace.refusal
        self.do(add, FILES["log.csv" if is_log else "long.csv"])
        assert not self.workspace.refusal
        assert self.workspace.analysis.settings.exclusions if is_log else self.workspace.analysis.study.long_term

    @rule()
    def save_and_open(self):
        opened = arrivals.add_files(Workspace(), [Source("work.windfit", workspace_file(self.workspace))])
        assert opened == replace(self.workspace, refusal=None)
        assert figures(opened) == figures(self.workspace)
        assert not {"result_changed", "choices_kept"} & {notice.code for notice in doubts(opened.analysis)}
        self.workspace = opened

    @invariant()
    def the_figures_are_those_of_the_settings_in_sight(self):
        if (analysis := self.workspace.analysis) is self.checked:
            return
        with tempfile.TemporaryDirectory() as folder:
            shown, expected = as_plain_data(analysis), analysed_afresh(analysis, Path(folder))
        for key in ("observed", "fits", "best", "net_energy", "extreme_wind"):
            assert shown[key] == expected[key], key
        self.checked = analysis


TestVisit = Visit.TestCase
TestVisit.settings = settings(max_examples=25, stateful_step_count=14)
