"""Testing another program: running it, judging its answers, and hunting for a wrong one."""
