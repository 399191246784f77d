"""The tutorial's own commands run, and print the figures that it shows in bold."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
LOG = "examples/call-log.csv"


def test_the_tutorial(run_ccxl, tmp_path, monkeypatch):
    (tmp_path / "examples").mkdir()
    shutil.copy(ROOT / LOG, tmp_path / LOG)
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    steps = re.findall(r"```\nccxl (.*?)\n```(.*?)(?=```|\Z)", text, re.DOTALL)
    commands = [shlex.split(line) for line, _ in steps]
    assert [words[0] for words in commands[:5]] == [
        "analyse",
        "forecast",
        "plan",
        "day",
        "simulate",
    ]
    for words, (_, prose) in zip(commands, steps, strict=True):
        run = run_ccxl(*words)
        assert run.code == 0, run.err
        assert Path(words[-1]).is_file()
        figures = re.findall(r"\*\*(.+?)\*\*", prose)
        assert figures
        assert [figure for figure in figures if figure not in run.err] == [], run.err


def test_the_example_log_is_what_its_script_makes():
    made = runpy.run_path(str(ROOT / "examples" / "make_call_log.py"))["call_log"]()
    assert made.to_csv(index=False).splitlines() == (ROOT / LOG).read_text().splitlines()
