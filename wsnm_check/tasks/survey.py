"""Statistics over generated instances of rising size."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from wsnm_check.drawing.plot import check_plot, plot_estimates
from wsnm_check.exploring.families import Family, check_family
from wsnm_check.exploring.measures import Measures, estimates, measure_batch
from wsnm_check.jobs.dispatcher import MOST_SAMPLES, Dispatcher
from wsnm_check.jobs.pools import Lost
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.results.base import written
from wsnm_check.results.survey import Estimate, Survey
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided, at_least, one_of
from wsnm_check.support.files import PathLike, check_output, write_atomically

_SAMPLES_PER_JOB = 10


def survey(
    sizes: Sequence[int] = (4, 8, 16, 32),
    *,
    family: Family = "uniform",
    density: float = 1.0,
    ties: float = 0.0,
    samples: int = 100,
    stability: Stability = "weak",
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    output: PathLike | None = None,
    plot: PathLike | None = None,
) -> Survey:
    """Measure random instances of rising size.

    On two lines the measures are the sizes of the scan's WSNM, of a smallest and of a largest, the
    scan's steps, and whether there is an SSNM. On a circle they are whether there is a WSNM,
    whether there is an SSNM, and the size of a largest WSNM.

    Args:
        sizes: The numbers of people a side, or in all on a circle.
        family, density, ties: How the instances are made, as in `generate`.
        samples: How many instances of each size to measure, from 2 to 1,000,000.
        stability: Which pairs block when there are ties: "weak", "strong" or "super".
        seed: The same seed gives the same instances, whatever the number of workers.
        timeout: Seconds after which the sizes that are not finished are left out.
        jobs: The number of local processes to run in.
        scheduler: The address of a Dask cluster to run on instead.
        checkpoint: A file that records finished jobs, and from which the same call resumes.
        output: A file for the rows, as CSV.
        plot: A .png, .svg or .pdf file for a picture of them. It needs Matplotlib.

    Returns:
        A row for each size and measure, with a 95% confidence interval. The verdict is "found",
        or "unknown" if a size is missing.

    Raises:
        InputError: An argument is out of range, a file cannot be written, or the checkpoint is
            from another survey. If writing fails after the work, the error holds the survey as
            `result`.

    >>> rows = survey([3], family="worst-case", samples=2).rows
    >>> {row.measure: row.estimate for row in rows}["scans"]
    15.0
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    check_family(family, density, ties)
    sizes = sorted({at_least(size, 1, "a size") for size in sizes})
    samples = at_least(samples, 2, "the number of samples", MOST_SAMPLES)
    seed = at_least(seed, 0, "the seed")
    if not sizes:
        raise InputError("give at least one size")
    files = [Path(path).resolve() for path in (output, plot, checkpoint) if path is not None]
    if len(set(files)) < len(files):
        raise InputError("the output, plot and checkpoint need different files")
    check_output(output)
    if plot is not None:
        check_plot(plot)

    recipe: dict[str, Any] = {"family": family, "density": float(density), "ties": float(ties)}
    identity = {"command": "survey", **recipe, "stability": stability, "seed": seed}
    identity |= {"list of sizes": sizes, "number of samples": samples}
    work = partial(measure_batch, recipe, stability, seed)
    rows: list[Estimate] = []
    gap = None
    with Dispatcher(identity, deadline, jobs, scheduler, checkpoint) as dispatcher:
        try:
            for size in sizes:
                batches = [
                    [size, k, min(k + _SAMPLES_PER_JOB, samples)]
                    for k in range(0, samples, _SAMPLES_PER_JOB)
                ]
                measured: list[Measures] = []
                with closing(dispatcher.outcomes(work, batches, f"size {size}")) as outcomes:
                    for outcome in outcomes:
                        if isinstance(outcome, Lost):  # The rest would lean towards easy instances.
                            raise Undecided(f"a job at size {size} was lost: {outcome.reason}")
                        measured += outcome
                rows += estimates(family, size, measured)
        except Undecided as why:
            finished = ", ".join(dict.fromkeys(str(row.size) for row in rows)) or "none"
            gap = f"The survey is incomplete: {why}. Sizes finished: {finished}."

    result = Survey(
        verdict="unknown" if gap else "found",
        rows=tuple(rows),
        seed=seed,
        reason=gap or f"Sampled: {samples} instances of each size, with 95% confidence intervals.",
        notes=dispatcher.notes,
    )
    writes = []
    if output is not None and rows:
        writes.append(partial(write_atomically, output, result.to_csv()))
    if plot is not None and rows:
        points = [(r.measure, r.size, r.estimate, r.low, r.high) for r in rows]
        writes.append(partial(plot_estimates, plot, f"{family}, {samples} samples a size", points))
    return written(result, writes)
