"""Driving Hypothesis: seeded, with no example database, and with shrinking."""

from collections.abc import Callable
from contextlib import suppress

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis.strategies import SearchStrategy

from wsnm_check.model import Instance
from wsnm_check.support.errors import Undecided

_DRAWS_PER_SAMPLE = 10  # Many draws repeat an instance, and a repeat is not a sample.


class _Failed(Exception):
    """Asks Hypothesis to shrink."""


class _Enough(BaseException):
    """Ends the search."""


class _Abort(BaseException):
    """Carries an error out, where Hypothesis would take it for a failure to shrink."""


def first_failure(
    strategy: SearchStrategy[Instance], fails: Callable[[Instance], bool], samples: int, seeded: int
) -> Instance | None:
    """The smallest failing instance found. `fails` is asked about each instance only once."""
    outcomes: dict[Instance, bool] = {}

    @seed(seeded)
    @settings(
        max_examples=samples * _DRAWS_PER_SAMPLE,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(strategy)
    def check(instance: Instance) -> None:
        if instance not in outcomes:
            if len(outcomes) >= samples and not any(outcomes.values()):
                raise _Enough
            try:
                outcomes[instance] = fails(instance)
            except Exception as error:
                raise _Abort(error) from None
        if outcomes[instance]:
            raise _Failed

    try:
        with suppress(_Failed, _Enough):
            check()
    except _Abort as abort:
        # Running out of time while shrinking does not undo a failure.
        if not (isinstance(abort.args[0], Undecided) and any(outcomes.values())):
            raise abort.args[0] from None
    failing = [instance for instance, failed in outcomes.items() if failed]
    return min(failing, key=lambda found: (len(found.people), found.pair_count), default=None)
