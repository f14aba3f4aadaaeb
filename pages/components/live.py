"""Parts of a page that a slider step redraws. All around them is drawn once, and is not sent again."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.display import heading
from pages.components.settings import draw_shear
from pages.components.state import plain_analysis, session, workspace
from weibull_core.study.analysis import Analysis
from weibull_core.views.model import Chart, Table

Shown = TypeVar("Shown", Chart, Table)


class LiveParts:
    def __init__(self, view: Callable[[Analysis], Analysis], analysis: Analysis) -> None:
        """`view` turns the settings' analysis into the one that the page shows."""
        self._view, self.analysis = view, view(analysis)
        self._parts: list[tuple[DeltaGenerator, Callable[[Analysis], object]]] = []

    def add(self, draw: Callable[[Analysis], object], place: DeltaGenerator | None = None) -> None:
        """The part follows all else in its `place`. Each container of its own slows every step a little."""
        self._parts.append((place or st.container(), draw))

    def add_titled(
        self, make: Callable[[Analysis], Shown], draw: Callable[[Shown], None], place: DeltaGenerator | None = None
    ) -> None:
        with (place := place or st.container(gap="xxsmall")):
            heading(lambda: make(self.analysis))
        self.add(lambda analysis: draw(make(analysis)), place)

    def follow_slider(self, place: DeltaGenerator) -> None:
        is_first = True

        @st.fragment
        def draw_parts() -> None:
            nonlocal is_first
            if session().waiting:  # a widget in here changed the rest of the page
                st.rerun()
            self.analysis = self._view(plain_analysis(workspace()))
            with place:
                draw_shear(self.analysis)
            for own_place, draw in self._parts:
                with own_place:
                    draw(self.analysis)
                    if is_first:
                        st.empty()  # Streamlit lets a fragment fill only the places that it wrote to in a full run
            is_first = False

        draw_parts()
