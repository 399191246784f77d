import errno
import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccxl.commands.batch import batch
from ccxl.commands.batch.names import file_names
from ccxl.commands.plan import plan
from ccxl.errors import InputError
from ccxl.tables import read_intervals
from tests.support.libreoffice import error_cells

EXAMPLES = Path(__file__).parents[2] / "examples" / "batch"


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def rows_of(path, sheet):
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows(values_only=True)
    return {row[0]: [cell for cell in row[1:] if cell is not None] for row in rows}


def test_workers_write_what_plan_writes(sites, out, tmp_path):
    seen = []
    done = batch(sites, out, workers=2, shrinkage=0.3, progress=lambda *step: seen.append(step[:2]))
    assert listing(out) == ["North.xlsx", "South.xlsx", "comparison.xlsx"]
    assert seen == [(1, 2), (2, 2)]
    for row, source in zip(done.plans.itertuples(), ("North.csv", "South.txt"), strict=True):
        alone = plan(sites / source, tmp_path / "alone.xlsx", shrinkage=0.3)
        assert (out / row.file).read_bytes() == (tmp_path / "alone.xlsx").read_bytes()
        assert row.scheduled_hours == alone.summary.scheduled_hours


def test_the_comparison_totals_sites_and_recalculates(sites, out, office):
    done = batch(sites, out, workers=1, shrinkage=0.3, wage=10)
    rows = rows_of(done.comparison, "Comparison")
    assert rows["North"][:4] == [240, 16, 23, 230]
    assert rows["Scheduled hours"] == [done.plans.scheduled_hours.sum()]
    (book,) = office.recalculate(done.comparison)
    again = {row[0]: row[2] for row in book["Comparison"].iter_rows(values_only=True)}
    level = (done.plans.calls * done.plans.service_level).sum() / 680
    assert again["Service level, weighted by calls"] == pytest.approx(level)
    assert not error_cells(book)


def test_a_bad_file_is_listed_and_the_rest_carry_on(sites, out, run_ccxl):
    (sites / "East.csv").write_text("start,calls\n9:00,many\n")
    (sites / "Damaged.xlsx").write_bytes(b"PK\x03\x04 and no more")
    (sites / "~$North.xlsx").write_text("lock")
    (sites / "minutes.docx").write_text("")
    out.mkdir()
    (out / "East.xlsx").write_text("old")
    run = run_ccxl("batch", sites, "-o", out, "--workers", 1)
    assert run.code == 1
    assert "[4/4]" in run.err
    assert "row 2, column B (calls): 'many'" in run.err
    assert "East.xlsx is left from before" in run.err
    assert "not forecasts: minutes.docx." in run.err
    assert listing(out) == ["East.xlsx", "North.xlsx", "South.xlsx", "comparison.xlsx"]
    assert {"East", "Damaged"} < rows_of(out / "comparison.xlsx", "Failures").keys()


def test_when_every_plan_fails_the_comparison_says_so(sites, out):
    done = batch(sites, out, workers=1, lines=1)
    assert (len(done.plans), len(done.failures)) == (0, 2)
    assert openpyxl.load_workbook(done.comparison).sheetnames == ["Failures"]


def test_queue_names_stay_inside_the_folder(tmp_path, out):
    names = ["../../up", "a/b", "a\\b", "C:\\x", "CON", "comparison", "=1+1", "..", "x" * 400]
    rows = [(time, name, n + 1) for n, name in enumerate(names) for time in ("9:00", "9:30")]
    source = tmp_path / "queues.csv"
    pd.DataFrame(rows, columns=["time", "queue", "calls"]).to_csv(source, index=False)
    done = batch(source, out, workers=1, aht=180, values=True)
    assert listing(tmp_path) == ["plans", "queues.csv"]
    assert len(listing(out)) == len(names) + 1
    for row in done.plans.itertuples():
        assert (
            read_intervals(out / row.file).frame.calls.tolist() == [names.index(row.name) + 1] * 2
        )
    cells = openpyxl.load_workbook(done.comparison)["Comparison"]["A"]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


@given(
    st.lists(st.text(max_size=80) | st.sampled_from(["a", "A", "a (2)", "nul.x", "é", "e\u0301"]))
)
def test_file_names_are_valid_and_distinct(names):
    files = file_names(names)
    assert len({file.casefold() for file in [*files, "comparison.xlsx"]}) == len(names) + 1
    for file in files:
        assert not set(file) & set('<>:"/\\|?*\0\n')
        assert file[0] not in ". ~"
        assert file.split(".")[0].lower() != "nul"
        assert len(file.encode()) <= 255


def test_a_folder_can_be_split_by_queue(sites, out):
    (sites / "North.tsv").write_text("time\tqueue\tcalls\n9:00\tA\t5\n9:30\tA\t5\n9:00\tB\t7\n")
    done = batch(sites, out, workers=1, by_queue=True, aht=200)
    assert done.plans.name.tolist() == ["North.csv", "North.tsv - A", "North.tsv - B", "South"]
    assert done.plans.calls.tolist() == [240, 10, 7, 440]


def test_a_plan_that_is_open_in_excel_is_kept(sites, out):
    out.mkdir()
    (out / "North.xlsx").write_text("mine")
    (out / "~$North.xlsx").write_text("")
    done = batch(sites, out, workers=1)
    assert "North.xlsx is open in Excel" in done.failures[0].reason
    assert (out / "North.xlsx").read_text() == "mine"
    assert done.plans.name.tolist() == ["South"]


def test_an_open_comparison_stops_the_run_before_any_work(sites, out):
    out.mkdir()
    (out / "comparison.xlsx").write_text("mine")
    (out / "~$comparison.xlsx").write_text("")
    with pytest.raises(InputError, match="open in Excel"):
        batch(sites, out)
    assert len(listing(out)) == 2


def test_a_forecast_that_windows_has_locked(sites, out, monkeypatch):
    real = Path.open

    def locked(path, *arguments, **settings):
        if path.name == "North.csv":
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return real(path, *arguments, **settings)

    monkeypatch.setattr(Path, "open", locked)
    assert "open in Excel" in batch(sites, out, workers=1).failures[0].reason


def test_no_input_is_overwritten(sites):
    plan(sites / "North.csv", source := sites / "Base.xlsx")
    before = source.read_bytes()
    (sites / "b.toml").write_text('[[scenario]]\nname = "Base"\nforecast = "Base.xlsx"\naht = 99\n')
    assert "also the input" in batch(sites / "b.toml", sites).failures[0].reason
    assert source.read_bytes() == before
    with pytest.raises(InputError, match="holds the forecasts"):
        batch(sites, sites)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"output": "plans.xlsx"}, "needs a folder"),
        ({"shrinkge": 0.3}, "Did you mean shrinkage"),
        ({"service_level": 80}, "service_level"),
        ({"workers": 0}, "workers"),
        ({"growth": -2}, "growth"),
    ],
)
def test_bad_options_stop_the_run(sites, out, options, cause):
    with pytest.raises(InputError, match=cause):
        batch(sites, **{"output": out, **options})
    assert not out.exists()


@pytest.mark.parametrize(
    ("name", "plans"), [("sites", 3), ("scenarios.toml", 5), ("scenarios.csv", 3)]
)
def test_the_examples(run_ccxl, out, name, plans):
    run = run_ccxl("batch", EXAMPLES / name, "-o", out, "--workers", 1, "--values")
    assert (run.code, len(listing(out))) == (0, plans + 1)
