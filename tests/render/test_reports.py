import csv
import hashlib
import io
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.helpers import DATA, SAMPLES, html_text, lines, pdf_pages, read_text
from weibull_core import analyse, from_summary, read
from weibull_core.render.files import item_file
from weibull_core.views.model import Field, Table

NAME = "=1+1 <b> #x $a$ \\ Ветер 风速"
OPTIONS = {"hub_height": 90, "shear": 0.2, "density": 1.15}


@pytest.fixture(scope="module")
def outcome():
    return analyse(read(SAMPLES / "sand-point.csv"), intervals=True, resamples=100, **OPTIONS)


@pytest.fixture(scope="module")
def data(outcome):
    return json.loads(outcome.report("json"))


@pytest.fixture(scope="module")
def hostile():
    content = (DATA / "tetouan.csv").read_text().replace("2010-2012 (%)", NAME)
    return analyse(read(content.encode(), name=NAME, column=NAME), sections=["data", "fits", "periods"])


def assert_holds_the_numbers(text, data):
    for key, fit in data["fits"].items():
        assert f"{fit['name'].replace('Power density', 'pattern factor)')} {fit['mean']:.2f} {fit['sd']:.2f}" in text
        assert key == "mwd" or f"{fit['k']:.3f} {fit['at_measured_height']['c']:.3f} {fit['c']:.3f}" in text
        assert f"{round(fit['energy']['annual_energy'], -2):,.0f}" in text
    assert "{:.3f} {:.3f}".format(*data["fits"]["mlm"]["intervals"]["k"]) in text
    assert "{k:.2f} {c:.2f}".format(**data["periods"]["month"][2]["fits"]["mlm"]) in text
    assert "{k:.2f} {c:.2f}".format(**data["sectors"][3]["fits"][data["sectors"][3]["best"]]) in text
    assert all(sentence in text for sentence in data["verdict"]["sentences"][:1])
    assert hashlib.sha256((SAMPLES / "sand-point.csv").read_bytes()).hexdigest() in text
    assert f"Windfit {data['version']}" in text


def test_the_json_report_is_the_result_with_everything_in_it(outcome, data):
    assert data["fits"] == outcome.to_dict()["fits"]
    assert data["other_laws"]["fits"].keys() == {"weibull3", "mixture", "gamma", "lognormal"}


def test_html_holds_the_numbers_and_fetches_nothing(outcome, data):
    content = outcome.report("html")
    assert_holds_the_numbers(html_text(content), data)
    assert not re.search(rb'<script|(?:src|href)="(?!data:|#)|url\((?!#)', content)


def test_pdf_holds_the_numbers_with_a_summary_first_page_numbers_and_vector_charts(outcome, data):
    content = outcome.report("pdf")
    pages = pdf_pages(content)
    assert_holds_the_numbers(" ".join(pages), data)
    assert f"{data['fits'][data['best']]['c']:.2f}" in pages[0]
    assert "Histogram and fitted curves" in pages[0]
    assert all(f"{number} / {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert b"/Image" not in re.sub(rb"/Image[BCI]", b"", content)


def test_the_workbook_holds_real_numbers_on_a_sheet_for_each_table(outcome, data):
    book = openpyxl.load_workbook(io.BytesIO(outcome.report("xlsx")))
    rows = {row[0]: row for row in book["Parameters"].values}
    fit = data["fits"]["mlm"]
    assert rows["Maximum likelihood"][2:5] == pytest.approx((fit["k"], fit["at_measured_height"]["c"], fit["c"]))
    own = [name for name in book.sheetnames if name in ("Summary", "Formulas", "Long table")]
    own += [name for name in book.sheetnames if " by season" in name or " by hour" in name]
    assert len(book.sheetnames) - len(own) == len(outcome.tables())


def test_a_hostile_name_stays_text_in_every_format(hostile):
    page = hostile.report("html")
    assert b"<b> #x" not in page
    assert NAME in html_text(page)
    assert NAME.removesuffix(" 风速") in pdf_pages(hostile.report("pdf"))[0]
    book = openpyxl.load_workbook(io.BytesIO(hostile.report("xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == NAME} == {"s"}
    assert json.loads(hostile.report("json"))["input"]["column"] == NAME


def test_tables_as_csv_and_latex():
    table = Table("T", [Field("Name"), Field("χ² & co", ".2f", "%")], [["=1+1 <b> #x_", -1.2345], ["[a]", None]])
    rows = list(csv.reader(io.StringIO(item_file(table, "csv").decode("utf-8-sig"))))
    assert rows == [["Name", "χ² & co (%)"], ["'=1+1 <b> #x_", "-1.2345"], ["[a]", ""]]
    latex = item_file(table, "tex").decode()
    assert r"Name & $\chi$$^2$ \& co (\%) \\" in latex
    assert r"=1+1 \textless{}b\textgreater{} \#x\_ & -1.23 \\" in latex


def test_latex_is_plain_ascii_and_splits_what_a_page_cannot_hold(outcome):
    tables = outcome.tables("tex")
    assert all(content.isascii() for content in tables.values())
    assert rb"$\sigma$" in tables["Other laws"]
    assert tables["Measures of fit"].count(rb"\begin{tabular}") > 1
    long = item_file(Table("T", [Field("n", ".0f")], [[n] for n in range(100)]), "tex")
    assert long.count(rb"\begin{table}") == 3


def test_the_sources_have_their_years(outcome):
    html = outcome.report("html").decode()
    for source in ("Justus et al. (1978)", "Smulders (1979)", "Petersen (1989)", "Hosking (1990)"):
        assert source in html


def test_charts_as_svg_and_png(hostile):
    assert NAME in "".join(ElementTree.fromstring(hostile.charts("svg")["Densities by column"]).itertext())
    assert analyse(from_summary(k=2, c=7)).charts("png")["Fitted curves"].startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "record",
    [
        from_summary(k=2, c=7),
        from_summary(mean=5, sd=2),
        read_text(lines("Speed", "1", "2", "2", "3", "90")),
        read_text(lines("Speed,Count", "0-1,1", "1-2,1", "2-3,1")),
    ],
    ids=["parameters", "moments", "five readings", "three classes"],
)
def test_thin_input_still_gives_a_report(record):
    outcome = analyse(record, intervals=True, resamples=100)
    data = outcome.to_dict()
    text = html_text(outcome.report("html"))
    assert f"{data['fits'][data['best']]['k']:.3f}" in text
    assert not re.search(r"\bnan\b", text)
