"""Statistics over generated instances."""

import csv
import io
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields

from wsnm_check.results.base import Fields, Judged, tabulated
from wsnm_check.support.display import Block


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
