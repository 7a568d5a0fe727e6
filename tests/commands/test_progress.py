"""A command shows that it is working on a terminal, and nowhere else."""

import os
import pty
import subprocess
import sys

import pytest

# The work is made to last, so that the test does not depend on the speed of the machine.
SLOWED = """
import time, wsnm_check, wsnm_check.cli, wsnm_check.runtime.progress as progress
progress._QUIET_SECONDS = 0
work = wsnm_check.{0}
wsnm_check.{0} = lambda *given, **named: (time.sleep(0.4), work(*given, **named))[1]
wsnm_check.cli.main()
"""


@pytest.mark.parametrize(
    ("words", "status"),
    [(["generate", "--size", "2"], b" s] Generating"), (["claims"], b" s] Working")],
)
def test_progress_is_for_terminals(words, status):
    command = [sys.executable, "-c", SLOWED.format(words[0]), *words]
    screen, terminal = pty.openpty()
    try:
        watched = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=True)
        os.write(terminal, b"\n")
        assert status in os.read(screen, 4096)
    finally:
        os.close(screen)
        os.close(terminal)
    piped = subprocess.run(command, capture_output=True, check=True)
    assert (piped.stdout, piped.stderr) == (watched.stdout, b"")
