import multiprocessing
import os
import signal
import subprocess
import sys
import zipfile

import pytest

from ccxl.commands.batch import batch
from ccxl.commands.batch.workers import Workers


def test_workers_are_separate_processes_and_one_may_die():
    tasks = ["__import__('os').getpid()"] * 2 + ["__import__('os')._exit(9)", "1/0", "6*7"]
    with Workers(2) as pool:
        results = dict(pool.run(eval, tasks))
    assert len({results[0], results[1], os.getpid()}) == 3
    assert "worker process stopped" in str(results[2])
    assert "ZeroDivisionError" in str(results[3])
    assert results[4] == 42
    assert not multiprocessing.active_children()


def test_an_interrupt_while_saving_leaves_the_old_file(sites, out, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    out.mkdir()
    (out / "North.xlsx").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        batch(sites, out, workers=1)
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("North.xlsx", "old")]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_leaves_only_whole_files(sites, out, stop):
    (sites / "many.toml").write_text('[[scenario]]\nforecast = "North.csv"\n' * 500)
    command = [
        sys.executable,
        "-m",
        "ccxl",
        "batch",
        sites / "many.toml",
        "-o",
        out,
        "--workers",
        "2",
    ]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert run.stderr.readline().startswith("[1/500]")
        os.killpg(run.pid, stop)
        # The pipe closes only when the workers have gone too.
        said = run.communicate(timeout=60)[1]
    assert (run.returncode, "Stopped." in said, "Traceback" in said) == (130, True, False)
    files = list(out.iterdir())
    assert 0 < len(files) < 500
    for path in files:
        assert path.name.startswith("Scenario")
        with zipfile.ZipFile(path) as workbook:
            assert workbook.testzip() is None
