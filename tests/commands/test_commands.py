import json
import os
import pty
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner

from tests.helpers import (
    COMMAND,
    EXAMPLE,
    NO_SSNM,
    TWO_SIZES,
    run,
    run_json,
    wait_until,
    write_spec,
)
from wsnm_check import InputError, convert, generate
from wsnm_check.commands.command_line import app


def on_a_terminal(arguments, until):
    """What a command shows, up to the moment when it has shown `until` or has ended."""
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen([*COMMAND, *arguments], stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        with suppress(OSError):  # That is how Linux reports the end of a terminal.
            while until not in shown and (more := os.read(ours, 1 << 16)):
                shown += more
        process.terminate()
    os.close(ours)
    return shown


def test_solve_json_and_the_hint():
    done = run("solve", TWO_SIZES, "--json")
    result = json.loads(done.stdout)
    assert done.returncode == 0
    assert [result[key] for key in ("matching", "size", "steps", "checked_by")] == [
        [["m1", "w3"]],
        1,
        3,
        ["direct", "z3"],
    ]
    assert f"The maximum is 2. To find it: wsnm-check search {TWO_SIZES} --goal max" in done.stderr


def test_one_commands_output_is_anothers_input():
    found = run("search", "-", "--goal", "max", "--json", input=TWO_SIZES.read_text()).stdout
    done = run("certify", TWO_SIZES, "-", "--claim", "maximum", input=found)
    assert (done.returncode, done.stdout.splitlines()[1]) == (0, "holds: a maximum WSNM of size 2")


@pytest.mark.parametrize(
    ("arguments", "code", "expected"),
    [
        (["search", NO_SSNM, "--goal", "ssnm"], 1, {"verdict": "none"}),
        (["count", TWO_SIZES, "--by-size"], 0, {"count": "2", "by_size": {"1": "1", "2": "1"}}),
        (["enumerate", TWO_SIZES, "--limit", "1"], 0, {"matchings": [[["m1", "w3"]]]}),
        (["enumerate", TWO_SIZES, "--timeout", "1e-9"], 3, {"verdict": "unknown"}),
        (["solve", EXAMPLE, "--timeout", "1e-9"], 3, {"verdict": "unknown"}),
        (["prove", "--claim", "lemma-1", "--claim", "ssnm-exists"], 3, {"verdict": "unknown"}),
        (
            ["refute", "--claim", "lemma-1", "--claim", "ssnm-exists", "--size", "2"],
            1,
            {"verdict": "refuted"},
        ),
    ],
)
def test_exit_codes_and_keys(arguments, code, expected):
    status, result = run_json(*arguments)
    assert status == code
    assert expected.items() <= result.items()


def test_a_proof_from_search_to_recheck(tmp_path):
    certificate, folder = tmp_path / "out" / "max.json", tmp_path / "out"
    saving = ["--certificate", certificate, "--save-proof", folder]
    done = run("search", TWO_SIZES, "--goal", "maximum", "--without", "m2,w1", *saving)
    assert "found: a largest of the WSNMs without {(m2,w1)}, of size 1\n" in done.stdout
    status, result = run_json("recheck", certificate, "--use-proof", folder)
    assert (status, result["claim"], result["proof_checked"]) == (0, "constrained-maximum", True)
    (folder / "proof.drat").write_text("1 2")
    assert run("recheck", certificate, "--use-proof", folder).returncode == 2


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_the_answer_is_printed_although_its_file_cannot_be_written():
    done = run("search", TWO_SIZES, "--goal", "max", "--certificate", "/dev/full", "--json")
    assert (done.returncode, json.loads(done.stdout)["size"]) == (2, 2)
    assert done.stderr.startswith("error: /dev/full: cannot be written")


def test_a_terminal_is_told_what_was_read_before_the_work():
    arguments = ["search", TWO_SIZES, "--goal", "max", "--with", "m1,w9"]
    assert on_a_terminal(arguments, until=b"error").startswith(b"read paper: 3 men")
    assert run(*arguments).stdout == ""


def test_bad_input_is_one_message_with_file_and_line(tmp_path):
    (path := tmp_path / "bad.txt").write_text("m1: w1\nm2: w1, w1\nw1: m1, m2\n")
    done = run("solve", path, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f"error: {path}:2: m2 lists w1 twice\n"


@pytest.mark.parametrize("bug", ["scan.scan = lambda _: ((), 1)", "scan.scan = None"])
def test_our_own_bug_is_exit_4_and_never_a_no(bug, tmp_path):
    program = (
        f"from wsnm_check.algorithms import scan; {bug}; from wsnm_check.cli import main; main()"
    )
    done = subprocess.run(
        [COMMAND[0], "-c", program, "solve", EXAMPLE],
        capture_output=True,
        text=True,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    )
    assert (done.returncode, done.stdout) == (4, "")
    assert "bug in wsnm-check" in done.stderr


@pytest.mark.parametrize(
    "command",
    [
        ["solve", "--certificate"],
        ["export", "--goal", "any", "-o"],
        ["convert", "--to", "json", "-o"],
        ["draw", "--to", "svg", "-o"],
    ],
)
def test_no_output_replaces_the_input(command, tmp_path):
    (path := tmp_path / "instance.txt").write_text(EXAMPLE.read_text())
    result = CliRunner().invoke(app, [command[0], str(path), *command[1:], str(path)])
    assert "is an input" in str(result.exception)
    assert path.read_text() == EXAMPLE.read_text()


@pytest.mark.parametrize("command", [["solve"], ["enumerate", "--limit", "1", "--json"]])
def test_other_output_reads_as_a_matching(command):
    printed = CliRunner().invoke(app, [*command, str(TWO_SIZES)]).stdout
    result = CliRunner().invoke(app, ["certify", str(TWO_SIZES), "-", "--json"], input=printed)
    assert json.loads(result.stdout)["matching"] == [["m1", "w3"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", EXAMPLE, "--json", "-o", "-"], "standard input"),
        (["enumerate", EXAMPLE, "--limit", 2**63], "at most"),
        (["survey", "--samples", 10**9], "at most"),
        (["certify", EXAMPLE, ""], "name of a file"),
    ],
)
def test_bad_usage(arguments, message):
    error = CliRunner().invoke(app, list(map(str, arguments))).exception
    assert isinstance(error, InputError)
    assert message in str(error)


def test_names_are_not_markup_or_escapes():
    name = "[red]é\x1b[2J"
    done = run(
        "solve", "-", "--trace", input=json.dumps({"men": {name: ["w"]}, "women": {"w": [name]}})
    )
    assert "\x1b" not in done.stdout + done.stderr
    assert "[red]é\\x1b[2J" in done.stdout + done.stderr


def test_what_a_spec_prints_stays_out_of_the_json(tmp_path):
    spec = write_spec(tmp_path, "print('noise')\nclaim('c')(lambda i: True)")
    assert run_json("refute", spec, "--size", "1")[1]["claims"][0]["name"] == "c"


def test_a_closed_pipe_is_not_a_no(tmp_path):
    convert(generate(60), output=(path := tmp_path / "many.json"))
    with subprocess.Popen(
        [*COMMAND, "enumerate", path], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 141


def test_a_terminal_sees_the_bounds_of_a_long_search(tmp_path):
    convert(generate(70), output=(path := tmp_path / "hard.json"))
    arguments = ["search", path, "--goal", "max", "--engine", "z3", "--timeout", "60"]
    assert b"Searching: size between" in on_a_terminal(arguments, until=b"size between")


def test_a_terminal_sees_the_jobs_of_a_long_refutation():
    arguments = ["refute", "--claim", "lemma-1", "--size", "6", "--timeout", "60"]
    assert b"Jobs at" in on_a_terminal(arguments, until=b"Jobs at")


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
@pytest.mark.parametrize("processes", [1, 4])
def test_an_interrupt_leaves_no_orphan(number, code, processes, tmp_path):
    if processes == 1:
        convert(generate(60, family="circle"), output=(path := tmp_path / "hard.json"))
        arguments = ["search", path, "--goal", "min", "--engine", "z3"]
    else:
        arguments = ["refute", "--claim", "lemma-1", "--size", "6", "--jobs", "2"]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.PIPE) as process:
        parent = psutil.Process(process.pid)
        wait_until(lambda: len(parent.children(recursive=True)) == processes)
        children = parent.children(recursive=True)
        process.send_signal(number)
        assert process.stderr.read() == b""
    assert process.returncode == code

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, children)))


def test_an_interrupt_that_is_swallowed_still_ends_the_run(tmp_path):
    body = """
        import os, signal, time
        try:
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(60)
        except BaseException:
            time.sleep(60)
    """
    assert (
        run(
            "claims", write_spec(tmp_path, body), env=os.environ | {"TMPDIR": str(tmp_path)}
        ).returncode
        == 130
    )


def test_a_complete_instance_of_2000_solves_from_a_file(tmp_path):
    convert(generate(2000), "algmatch", output=(path := tmp_path / "large.txt"))
    done = run("solve", path, "--json")
    assert (done.returncode, json.loads(done.stdout)["checked_by"]) == (0, ["direct"])
    assert "--force-z3" in done.stderr
    assert "The maximum may be far larger" in done.stderr
