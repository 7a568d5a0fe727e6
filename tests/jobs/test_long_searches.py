import json
import os
import signal
import subprocess
import threading

import pytest

from tests.helpers import COMMAND, wait_until, write_spec
from wsnm_check import InputError, refute, survey
from wsnm_check.refuting.engines import run_job

CLAIMS = ["lemma-1", "scan-is-maximum", "ssnm-exists", "circle-wsnm-exists"]


def stalling_spec(folder):
    """At 2×2 it reports its process id, and waits for as long as the file `stall` exists."""
    (folder / "stall").touch()
    return write_spec(
        folder,
        f"""
        import os, pathlib, time
        folder = pathlib.Path({str(folder)!r})

        @claim("c")
        def c(instance):
            if (instance.n1, instance.n2) == (2, 2):
                (folder / f"pid-{{os.getpid()}}").touch()
                while (folder / "stall").exists():
                    time.sleep(0.01)
            return exists(instance.wsnms)
        """,
    )


def kill_the_stalled_worker(folder):
    wait_until(lambda: list(folder.glob("pid-*")))
    (marker,) = folder.glob("pid-*")
    os.kill(int(marker.name[4:]), signal.SIGKILL)
    (folder / "stall").unlink()


@pytest.mark.parametrize("engine", ["z3", "hypothesis"])
def test_the_report_does_not_depend_on_the_workers(engine):
    options = {"claims": CLAIMS, "size": 3, "engine": engine, "samples": 150}
    assert refute(**options, jobs=2) == refute(**options)


def test_a_lost_job_is_never_cleared(tmp_path):
    body = "import os\nclaim('c')(lambda i: os._exit(0) if (i.n1, i.n2) == (2, 1) else True)"
    checkpoint = tmp_path / "search.jsonl"
    (claim,) = refute(write_spec(tmp_path, body), size=2, jobs=2, checkpoint=checkpoint).claims
    assert len(checkpoint.read_text().splitlines()) == 1 + 3
    assert (claim.verdict, claim.bound) == ("unknown", None)
    assert [size.size for size in claim.sizes] == ["1×1", "1×2", "2×2"]
    assert "2×1 was lost" in claim.reason


def test_a_job_that_is_lost_once_is_run_again(tmp_path):
    spec = stalling_spec(tmp_path)
    killer = threading.Thread(target=kill_the_stalled_worker, args=[tmp_path])
    killer.start()
    assert refute(spec, size=2, jobs=2).verdict == "no-counterexample"
    killer.join()
    assert len(list(tmp_path.glob("pid-*"))) == 2


def test_a_mistake_in_a_worker_keeps_its_line(tmp_path):
    with pytest.raises(InputError, match=r"spec\.py:3: ZeroDivisionError"):
        refute(write_spec(tmp_path, "print('noise')\nclaim('c')(lambda i: 1 / 0)"), size=2, jobs=2)


def test_a_killed_search_resumes_without_redoing_jobs(tmp_path, monkeypatch):
    spec, checkpoint = stalling_spec(tmp_path), tmp_path / "search.jsonl"
    with subprocess.Popen(
        [*COMMAND, "refute", spec, "--size", "3", "--checkpoint", checkpoint]
    ) as first:
        kill_the_stalled_worker(tmp_path)
    assert first.returncode == -signal.SIGKILL
    with checkpoint.open("a") as file:
        file.write('{"job": {"claims": ["c"], "si')  # As if it had died while writing.

    redone = []
    monkeypatch.setattr(
        "wsnm_check.refuting.rounds.run_job", lambda *a: redone.append(a[3]["size"]) or run_job(*a)
    )
    report = refute(spec, size=3, checkpoint=checkpoint)
    assert redone == ["2×2", "3×1", "2×3", "3×2", "3×3"]
    assert report.claims == refute(spec, size=3, checkpoint=checkpoint).claims
    assert (report.verdict, len(redone), len(report.claims[0].sizes)) == ("no-counterexample", 5, 9)


@pytest.mark.parametrize(
    "change",
    [{"size": 3}, {"claims": ["lemma-2"]}, {"engine": "exhaustive"}, {"variant": "any-man"}],
)
def test_a_checkpoint_of_another_search_is_refused_and_kept(change, tmp_path):
    options = {"claims": ["lemma-1"], "size": 2, "checkpoint": tmp_path / "search.jsonl"}
    refute(**options)
    before = options["checkpoint"].read_bytes()
    with pytest.raises(InputError, match="different search"):
        refute(**options | change)
    assert options["checkpoint"].read_bytes() == before


def test_jobs_about_other_built_in_specs_are_run_again(tmp_path, monkeypatch):
    options = {"claims": ["lemma-1"], "size": 1, "checkpoint": tmp_path / "search.jsonl"}
    refute(**options)
    monkeypatch.setattr("wsnm_check.logic.spec._BUILT_IN", ("paper.py",))
    assert refute(**options).notes == (
        "Jobs in it not used, since the built-in specs have changed: 1.",
    )


def test_a_damaged_line_is_named(tmp_path):
    refute(claims=["lemma-1"], size=1, checkpoint=(path := tmp_path / "search.jsonl"))
    path.write_text(path.read_text().replace('"instances": 1, ', ""))
    with pytest.raises(InputError, match=":2: this line is damaged"):
        refute(claims=["lemma-1"], size=1, checkpoint=path)


def test_a_checkpoint_notices_an_edited_claim(tmp_path):
    refute(write_spec(tmp_path, "claim('c')(lambda i: True)"), size=1, checkpoint=tmp_path / "c")
    with pytest.raises(InputError, match="different search"):
        refute(
            write_spec(tmp_path, "claim('c')(lambda i: False)"), size=1, checkpoint=tmp_path / "c"
        )


@pytest.mark.parametrize("text", ["my notes", json.dumps({"format": 2, "search": {}}) + "\n"])
def test_another_file_is_not_taken_for_a_checkpoint(text, tmp_path):
    (path := tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match="checkpoint"):
        refute(claims=["lemma-1"], size=1, checkpoint=path)
    assert path.read_text() == text


def test_dask_gives_the_serial_report_even_after_a_worker_is_killed(tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=tmp_path,
    ) as cluster:
        address = cluster.scheduler_address
        assert refute(claims=CLAIMS, size=3, scheduler=address) == refute(claims=CLAIMS, size=3)
        assert survey([4], samples=20, scheduler=address) == survey([4], samples=20)

        spec = stalling_spec(tmp_path)
        killer = threading.Thread(target=kill_the_stalled_worker, args=[tmp_path])
        killer.start()
        report = refute(spec, size=3, scheduler=address, timeout=120)
        killer.join()
    assert len(list(tmp_path.glob("pid-*"))) == 2
    assert report == refute(spec, size=3)
    assert report.verdict == "no-counterexample"
