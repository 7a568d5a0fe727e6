"""Commands whose result is a file."""

from typing import Annotated, Literal

from typer import Argument, BadParameter, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.inputs import Input, reads_an_instance, summary
from wsnm_check.cli.output import finish, note, write, write_json
from wsnm_check.formats.registry import WRITABLE_FORMATS, format_of_output
from wsnm_check.support.errors import NotSaved
from wsnm_check.support.progress import progress

To = Annotated[str | None, Option(metavar="NAME", help=f"One of {', '.join(WRITABLE_FORMATS)}.")]
AsJson = Annotated[bool, Option("--json", help="The same as --to json.")]
WomenOutput = Annotated[str | None, Option(metavar="FILE", help="Where csv writes the women.")]


@reads_an_instance
def export(
    source: Input,
    goal: opt.GoalFlag,
    to: Annotated[Literal["smt2", "dimacs"], Option(help="SMT-LIB 2 or DIMACS.")] = "smt2",
    size: Annotated[
        int | None,
        Option(metavar="N", help="Ask for at least N pairs with max, and at most N with min."),
    ] = None,
    output: opt.OutputFlag = None,
    stability: opt.StabilityFlag = "weak",
    as_json: opt.JsonFlag = False,
) -> None:
    """Write the search formula, with a legend, and do not solve it.

    \b
    Example:
      wsnm-check generate --size 3 -o small.json
      wsnm-check export small.json --goal max --size 2 --to dimacs
    """
    reading = source.read(output)
    note(summary(reading))
    with progress("Writing the formula"):
        formula = wsnm_check.export(
            reading.instance, goal, to, size=size, stability=stability, output=output
        )
    _emit(formula, as_json)


@reads_an_instance
def draw(
    source: Input,
    matching: Annotated[
        str | None,
        Argument(
            metavar="[MATCHING]",
            help=f"{opt.MATCHING_HELP} Default: the one saved with the instance, or else a WSNM.",
        ),
    ] = None,
    output: opt.OutputFlag = None,
    to: Annotated[
        Literal["svg", "tikz", "html"] | None, Option(help="Default: from the output's suffix.")
    ] = None,
    stability: Annotated[
        Literal["weak", "strong", "super"] | None, Option(help=opt.STABILITY_HELP)
    ] = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Picture a matching in SVG or TikZ, or step through the scan in HTML.

    The scan is the algorithm that `solve` runs.

    \b
    Example:
      wsnm-check generate --size 3 -o small.json
      wsnm-check draw small.json -o matching.svg
      wsnm-check draw small.json -o scan.html
    """
    reading = source.read(output, matching=matching)
    note(summary(reading))
    with progress("Drawing"):
        picture = wsnm_check.draw(reading, matching, to=to, stability=stability, output=output)
    note(*(f"note: {text}" for text in picture.notes if text not in reading.notes))
    _emit(picture, as_json)


@reads_an_instance
def convert(
    source: Input,
    to: To = None,
    output: opt.OutputFlag = None,
    women_output: WomenOutput = None,
    renumber: Annotated[
        bool, Option("--renumber", help="Give up the names for m1, m2, ... by position.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Change the format of an instance.

    \b
    Example:
      wsnm-check generate --size 3 -o small.json
      wsnm-check convert small.json --to paper
    """
    reading = source.read(output, women_output)
    note(summary(reading))
    _write_instance(reading.instance, _target(to, as_json), output, women_output, renumber)


def generate(
    size: opt.SizeFlag,
    family: opt.FamilyFlag = "uniform",
    women_size: Annotated[
        int | None, Option(metavar="N", help="The number of women, if it differs.")
    ] = None,
    density: opt.DensityFlag = 1.0,
    ties: opt.TiesFlag = 0.0,
    seed: opt.SeedFlag = 0,
    to: To = None,
    output: opt.OutputFlag = None,
    women_output: WomenOutput = None,
    as_json: AsJson = False,
) -> None:
    """Make an instance. It is written as JSON, unless --to says otherwise.

    \b
    Example:
      wsnm-check generate --size 5 --family river --seed 1 --to paper
    """
    with progress("Generating"):
        instance = wsnm_check.generate(
            size, family=family, women_size=women_size, density=density, ties=ties, seed=seed
        )
    format = _target(to, as_json) or format_of_output(output or "") or "json"
    _write_instance(instance, format, output, women_output)


def survey(
    sizes: Annotated[
        str, Option(metavar="N,N,...", help="People a side, or in all on a circle.")
    ] = "4,8,16,32",
    family: opt.FamilyFlag = "uniform",
    density: opt.DensityFlag = 1.0,
    ties: opt.TiesFlag = 0.0,
    samples: opt.SamplesFlag = 100,
    stability: opt.StabilityFlag = "weak",
    seed: opt.SeedFlag = 0,
    output: opt.OutputFlag = None,
    plot: Annotated[
        str | None, Option(metavar="FILE", help="Draw a .png, .svg or .pdf. Needs the plot extra.")
    ] = None,
    jobs: opt.JobsFlag = 1,
    scheduler: opt.SchedulerFlag = None,
    checkpoint: opt.CheckpointFlag = None,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Measure generated instances of rising size, and print CSV.

    \b
    Example:
      wsnm-check survey --sizes 5,10,20 --samples 20
    """
    try:
        numbers = [int(word) for word in sizes.split(",")]
    except ValueError:
        raise BadParameter("--sizes takes whole numbers with commas between them") from None
    try:
        with progress():
            result = wsnm_check.survey(
                numbers,
                family=family,
                density=density,
                ties=ties,
                samples=samples,
                stability=stability,
                seed=seed,
                timeout=timeout,
                jobs=jobs,
                scheduler=scheduler,
                checkpoint=checkpoint,
                output=output,
                plot=plot,
            )
    except NotSaved as error:
        _show_survey(error.result, as_json, as_csv=True)
        raise
    _show_survey(result, as_json, as_csv=output is None)
    finish(result.verdict)


def _show_survey(result: "wsnm_check.Survey", as_json: bool, as_csv: bool) -> None:
    if as_json:
        write_json(result.to_dict())
    elif as_csv:
        write(result.to_csv())
    note(*result.notes, f"{result.verdict}: {result.reason}")


def _emit(document: "wsnm_check.Document", as_json: bool) -> None:
    if as_json:
        write_json(document.to_dict())
    elif document.path is None:
        write(document.text)


def _target(to: str | None, as_json: bool) -> str | None:
    if as_json and to not in (None, "json"):
        raise BadParameter(f"--json and --to {to} contradict each other")
    return "json" if as_json else to


def _write_instance(
    instance: "wsnm_check.Instance",
    to: str | None,
    output: str | None,
    women_output: str | None,
    renumber: bool = False,
) -> None:
    if to == "csv" and output is None:
        raise BadParameter("csv takes a file for each side: give both -o and --women-output")
    with progress("Writing"):
        converted = wsnm_check.convert(
            instance, to, output=output, women_output=women_output, renumber=renumber
        )
    if output is None:
        write(converted.texts[0])
