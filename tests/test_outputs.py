"""No command writes over an input, or leaves a part of its outputs."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.helpers import DATA, hourly, result, weibull
from weibull_core import WindfitError, analyse, read
from windfit.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("F").mkdir()
    for seed, name in enumerate(("north", "south")):
        Path(f"F/{name}.csv").write_text(hourly(weibull(2, 7, 300, seed).round(2)))
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "batch F --output F/north.csv",
        "batch F --output link.csv",
        "batch F --save link.windfit",
        "batch F --exclude other.csv --output other.csv",
        "fit F/north.csv --series link.csv",
        "fit F/north.csv --save link.windfit",
        "fit F/south.csv --reference F/north.csv --tab link.csv",
        "fit F/north.csv --series out.csv --tab OUT.csv",
        "summary --k 2 --c 7 --turbine F/north.csv --report link.json",
    ],
)
def test_an_input_is_never_overwritten_by_any_name(folder, command, capsys):
    for ending in ("csv", "windfit", "json"):
        os.link("F/north.csv", f"link.{ending}")
    Path("other.csv").write_text("Sensor,Start,Stop\n")
    before = contents(folder)
    assert main(command.split()) == 2
    assert "name" in capsys.readouterr().err
    assert contents(folder) == before


def test_a_record_remembers_its_file(folder):
    with pytest.raises(WindfitError, match="overwrite"):
        analyse(read("F/north.csv"), series="F/north.csv")


@pytest.mark.parametrize("failing", ["--report absent/b.json", "--tab no-directions.tab"])
def test_outputs_are_written_all_or_none(folder, failing):
    Path("a.json").write_text("earlier")
    before = contents(folder)
    assert main(f"fit F/north.csv --report a.json --save a.windfit {failing}".split()) == 2
    assert contents(folder) == before


def test_a_project_may_replace_itself(folder):
    analyse("F/north.csv", save="a.windfit")
    assert main(["fit", "a.windfit", "--hub-height", "90", "--save", "a.windfit"]) == 0
    assert result("a.windfit")["settings"]["hub_height"] == 90


@pytest.mark.parametrize("ending", ["csv", "xlsx", "pdf", "docx", "html", "tex"])
def test_a_batch_may_replace_its_earlier_outputs_in_the_folder(folder, ending, monkeypatch, capsys):
    monkeypatch.setattr("windfit.batch.ProcessPoolExecutor", lambda *_: ThreadPoolExecutor())
    for _ in range(2):
        assert main(f"batch F --output F/sites.{ending} --save F/all.windfit".split()) == 0
        assert "failed" not in capsys.readouterr().err


def test_a_saved_batch_gives_the_same_table_with_its_failure(folder, capsys):
    Path("F/words.txt").write_text("No wind here.")
    shutil.copy(DATA / "tetouan.csv", "F")
    assert (
        main(["batch", "F", "--hub-height", "60", "--shear", "0.2", "--start", "2021-01-03", "--save", "all.windfit"])
        == 0
    )
    table = capsys.readouterr().out
    shutil.rmtree("F")
    assert main(["batch", "all.windfit"]) == 0
    assert capsys.readouterr().out == table
    assert len(table.splitlines()) == 5
