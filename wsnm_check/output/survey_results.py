"""Statistics over generated instances, and their plot."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from importlib.util import find_spec
from pathlib import Path

from wsnm_check.output.results import Fields, Judged, tabulated
from wsnm_check.runtime.display import Block
from wsnm_check.runtime.errors import missing_extra, one_of
from wsnm_check.runtime.files import PathLike, check_output, write_atomically


@dataclass(frozen=True, kw_only=True)
class Estimate(Fields):
    """A mean or a proportion at one size, with its 95% confidence interval."""

    family: str
    size: int
    measure: str
    samples: int
    estimate: float
    low: float
    high: float

    def _blocks(self) -> Iterator[Block]:
        yield tabulated([self])


@dataclass(frozen=True, kw_only=True)
class Survey(Judged, Fields):
    """What `survey` returns: sampled figures. It has no truth value: compare its `verdict`.

    Attributes:
        verdict: "found", or "unknown" if some size was not finished, and so was left out.
        rows: For each `family`, `size` and `measure`: the number of `samples`, the `estimate`, and
            the `low` and `high` ends of its 95% confidence interval.
        seed: The seed of the instances.
        reason: How much was sampled, or why the survey is incomplete.
        notes: What happened to the jobs, if anything did.

    >>> import wsnm_check
    >>> wsnm_check.survey([2], samples=2).to_csv().splitlines()[0]
    'family,size,measure,samples,estimate,low,high'
    """

    rows: tuple[Estimate, ...]
    seed: int
    reason: str
    notes: tuple[str, ...] = ()

    def to_csv(self) -> str:
        """The rows as CSV text, under a line of headings."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(column.name for column in fields(Estimate))
        writer.writerows(map(astuple, self.rows))
        return text.getvalue()

    def _blocks(self) -> Iterator[Block]:
        yield f"{self.verdict}: {self.reason}"
        if self.rows:
            yield tabulated(self.rows)


# The plot of a survey. Needs Matplotlib.

Interval = tuple[str, int, float, float, float]  # Measure, size, estimate, low, high.

_SHARE = "share of instances"
_PANELS = {
    "pairs": {"max_size": "maximum", "scan_size": "the scan", "min_size": "minimum"},
    "scans": {"scans": "steps of the scan"},
    _SHARE: {"has_wsnm": "has a WSNM", "has_ssnm": "has an SSNM"},
}


def check_plot(path: PathLike) -> None:
    check_output(path)
    one_of(Path(path).suffix.lower(), (".png", ".svg", ".pdf"), "the suffix of the plot")
    if find_spec("matplotlib") is None:
        raise missing_extra("--plot", "plot")


def plot_estimates(path: PathLike, title: str, points: Sequence[Interval]) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    measured = {point[0] for point in points}
    panels = {unit: lines for unit, lines in _PANELS.items() if measured & lines.keys()}
    figure = Figure(figsize=(1 + 3.6 * len(panels), 3.6), layout="constrained")
    figure.suptitle(f"{title}; 95% intervals")
    for axes, (unit, lines) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        for (measure, label), marker in zip(lines.items(), "os^", strict=False):
            if measure in measured:
                sizes, estimates, lows, highs = zip(
                    *(p[1:] for p in points if p[0] == measure), strict=True
                )
                axes.plot(sizes, estimates, marker=marker, label=label, clip_on=False)
                axes.fill_between(sizes, lows, highs, alpha=0.2)
        axes.set(xlabel="size", ylabel=unit)
        axes.set_ylim(bottom=0)
        if unit == _SHARE:
            axes.set_ylim(0, 1)
            axes.yaxis.set_major_formatter(PercentFormatter(xmax=1))
        axes.legend()
    picture = io.BytesIO()
    figure.savefig(picture, format=Path(path).suffix.lower()[1:], dpi=150)
    write_atomically(path, picture.getvalue())
