import os
import re
import shutil
import subprocess
import sys

from tests.helpers import DATA, html_text
from weibull_core import analyse, read
from weibull_core.views.quoting import command_line, is_portable
from windfit.cli import main

HOURS = DATA / "hourly-24.csv"
WORDS = [
    "My site (2).csv",
    "R&D;a|b",
    "l'île",
    "2010 (%)",
    "10,50",
    "@home",
    "#1",
    "a^b",
    "<1",
    "Αθήνα 1",
    r"C:\a b",
    "*",
    "~",
]


def test_a_posix_shell_takes_every_word():
    words = [*WORDS, 'say "a"', "$HOME", "`id`", "a\\", "%TEMP%"]
    run = subprocess.run(["sh", "-c", command_line(["printf", r"%s\n", *words])], capture_output=True, encoding="utf-8")
    assert run.stdout.splitlines() == words


def test_windows_shells_find_nothing_of_theirs_outside_double_quotes():
    """Both split at spaces, and take what lies between double quotes as it is."""
    line = command_line(WORDS)
    assert [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)] == WORDS
    assert not set(re.sub(r'"[^"]*"', "", line)) & set("&|<>^()%;,'@#{}")
    assert is_portable(WORDS)
    assert not any(is_portable([word]) for word in ("$a", "`a", 'a"b', "%PATH%", "“a”", "a b\\"))


def test_a_report_says_when_its_command_is_for_posix_alone():
    def report(name):
        return html_text(analyse(read(HOURS.read_bytes(), name=name)).report(brief=True))

    assert 'windfit fit "my site.csv"' in (plain := report("my site.csv")) and "POSIX" not in plain
    assert "only for a POSIX shell" in report("$1.csv")


def test_wildcards_and_home_are_expanded(tmp_path, monkeypatch, capsys):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "site [1]").mkdir()
    shutil.copy(HOURS, tmp_path / "site [1]" / "a.csv")
    assert main(["fit", "~/site [1]/*.csv", "--report", "~/out.json"]) == 0
    assert '"file": "a.csv"' in (tmp_path / "out.json").read_text(encoding="utf-8")
    assert main(["fit", "~/*.xls"]) == 2
    assert "No file matches" in capsys.readouterr().err


def test_redirected_output_is_utf_8(tmp_path):
    for name in ("Αθήνα.csv", "Πάτρα.csv", "other.txt"):
        shutil.copy(HOURS, tmp_path / name)
    command = [sys.executable, "-m", "windfit", "batch", tmp_path / "*.csv"]
    run = subprocess.run(
        command, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert [line.split(",")[0] for line in run.stdout.splitlines()[1:]] == ["Αθήνα.csv", "Πάτρα.csv"]
