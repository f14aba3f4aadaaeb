"""Draw the core's tables, charts and text with Streamlit."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import partial
from html import escape
from typing import Literal

import pyarrow as pa
import streamlit as st

from weibull_core.arrays import Progress
from weibull_core.render.bars import bars_html
from weibull_core.render.figures import figures_html
from weibull_core.render.files import item_file
from weibull_core.render.interactive import plotly_figure
from weibull_core.views.model import Cell, Chart, Code, Field, Figures, Item, Method, Table, file_stem, side_by_side

ROW_HEIGHT = 28  # px
MOST_ROWS_SHOWN = 24
_TABLE_FILES = {"csv": "CSV", "xlsx": "Excel", "tex": "LaTeX"}
_CHART_FILES = {"svg": "SVG", "png": "PNG"}
_PLOTLY = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]]}


def escaped(text: str) -> str:
    """Text that Markdown will show as it is. Links and emoji codes survive backslashes, so they are broken up."""
    unlinked = re.sub(r"(?i)(:(?=//|[\w+-]+:)|www(?=\.)|@|-(?=[->])|<(?=[-=])|[>~](?==))", "\\1\u2060", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(unlinked.split()))


def show(items: Iterable[Item]) -> None:
    for row in side_by_side(items):
        for column, item in zip(st.columns(2), row, strict=True) if len(row) == 2 else [(nullcontext(), row[0])]:
            with column:
                _item(item)


def _item(item: Item) -> None:
    match item:
        case Table():
            _table(item)
        case Chart():
            show_chart(item)
        case Figures():
            st.markdown(f"**{escaped(item.title)}**")
            figures_body(item)
        case Method():
            _method(item)
        case Code():
            st.code(item.text, None, wrap_lines=True)
        case _:
            st.markdown(escaped(item))


def show_tabs(views: Mapping[str, Callable[[], object]], key: str) -> None:
    """Only the open tab is computed."""
    for tab, view in zip(st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def figures_body(figures: Figures) -> None:
    st.html(figures_html(figures))


def download(label: str, make: Callable[[], bytes], name: str, primary: bool = False) -> None:
    """A button whose file is built on the click."""
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    st.download_button(
        label, make, name, key=f"download {name}", on_click="ignore", type=kind, icon=":material/download:"
    )


def download_menu(label: str, files: Mapping[str, tuple[Callable[[], bytes], str]], icon: str | None = None) -> None:
    """For each label, how to build the file and its name. The buttons exist only while the menu is open."""
    key = "menu " + next(iter(files.values()))[1]
    menu = st.popover(label, icon=icon, type="tertiary" if icon else "secondary", key=key, on_change="rerun")
    if menu.open:
        with menu:
            for name, file in files.items():
                download(name, *file)


@contextmanager
def progress_bar(text: str) -> Iterator[Progress]:
    """It appears only if there turns out to be work to do."""
    place, shown = st.empty(), -1

    def report(share: float) -> None:
        nonlocal shown
        if int(50 * share) > shown:
            shown = int(50 * share)
            place.progress(min(share, 1.0), text)

    try:
        yield report
    finally:
        place.empty()


def _without_height(title: str) -> str:
    return re.sub(r" at [\d.]+ m(?=,|$)", "", title)


def heading(latest: Callable[[], Table | Chart]) -> None:
    """The title, and a menu that saves the item as it is at the click."""

    def file(ending: str) -> bytes:
        return item_file(latest(), ending)

    item = latest()
    stem, formats = file_stem(_without_height(item.title)), _TABLE_FILES if isinstance(item, Table) else _CHART_FILES
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{escaped(item.title)}**", width="stretch")
        files = {label: (partial(file, ending), f"{stem}.{ending}") for ending, label in formats.items()}
        download_menu("Save", files, ":material/download:")


def _table(table: Table) -> None:
    with st.container(gap="xxsmall"):
        heading(lambda: table)
        table_body(table)


def table_body(table: Table) -> None:
    if any(field.digits for field in table.fields):
        _grid(table)
    else:  # text wraps here, where a grid would clip it
        columns = zip(*([escaped(cell) for cell in row] for row in table.texts()), strict=True)
        st.table(
            dict(zip((f.heading for f in table.fields), columns, strict=True)),
            border="horizontal",
            hide_header=len(table.fields) <= 2,
        )
    _note(table.note)


def _note(text: str) -> None:
    if text:
        st.caption(escaped(text))


def _grid(table: Table) -> None:
    columns, config, is_wide = {}, {}, table.is_wide
    for index, field in enumerate(table.fields):
        cells, name = [row[index] for row in table.rows], field.heading
        if field.digits:
            numbers, digits = _as_shown(cells, field)
            columns[name] = pa.array(numbers, pa.float64())
            config[name] = st.column_config.NumberColumn(help=field.help or None, format=f"%{digits}")
        else:
            columns[name] = pa.array([cell or "" for cell in cells], pa.string())
            # The grid sizes a column by its first rows only, which clips a longer name further down.
            width = min(24 + round(6.1 * max(len(str(cell or "")) for cell in [name, *cells])), 640)
            config[name] = st.column_config.TextColumn(
                help=field.help or None, width=width, pinned=is_wide and index < table.keys
            )
    height = ROW_HEIGHT * min(len(table.rows), MOST_ROWS_SHOWN) + 37
    st.dataframe(
        pa.table(columns), height=height, hide_index=True, column_config=config, row_height=ROW_HEIGHT, placeholder="–"
    )


def _as_shown(cells: list[Cell], field: Field) -> tuple[list[float | None], str]:
    """The numbers as their texts give them, and one format that shows them all."""
    texts = [field.text(cell) if isinstance(cell, int | float) else None for cell in cells]
    numbers = [None if text is None else float(text.replace(",", "")) for text in texts]
    decimals = {len(text.partition(".")[2]) for text in texts if text}
    if not field.significant:
        return numbers, field.digits.lstrip("+")
    return numbers, f",.{decimals.pop()}f" if len(decimals) == 1 else ",.12g"


def show_chart(
    chart: Chart, on_select: Callable[[float | str, float | str], None] | None = None, version: object = ""
) -> None:
    """With `on_select`, dragging across the chart reports the stretch of x. A new `version` forgets the selection."""
    with st.container(gap="xxsmall"):
        heading(lambda: chart)
        if not on_select:
            chart_body(chart)
            return
        key = f"chart {_without_height(chart.title)}{version}"
        figure, selected = plotly_figure(chart, is_selectable=True), partial(_report_selection, key, on_select)
        config = {"displayModeBar": False}
        st.plotly_chart(figure, key=key, config=config, alt=chart.title, on_select=selected, selection_mode="box")
        _note(chart.note)


def chart_body(chart: Chart) -> None:
    st.plotly_chart(plotly_figure(chart), key=f"chart {_without_height(chart.title)}", config=_PLOTLY, alt=chart.title)
    _note(chart.note)


def bars_body(chart: Chart) -> None:
    st.html(f'{bars_html(chart)}<p class="note">{escape(f"{chart.x_label}. {chart.note}")}</p>')


def _report_selection(key: str, on_select: Callable[[float | str, float | str], None]) -> None:
    for box in st.session_state[key]["selection"]["box"][:1]:
        on_select(*sorted(box["x"]))


def _method(method: Method) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{escaped(method.name)}**")
        with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
            for formula in method.formulas:
                st.latex(formula, width="content")
        st.caption(escaped(method.description))
