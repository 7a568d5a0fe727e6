"""Commands that show the circle to be NP-complete."""

from typing import Annotated, Literal

from typer import Argument, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.output import conclude, note, write, write_json

NotionFlag = Annotated[
    Literal["wsnm", "ssnm", "any"], Option(help="The kind of matching. `any` means wsnm.")
]
TwoSidedFlag = Annotated[
    bool, Option("--two-sided", help="The people are men and women, who list only the other side.")
]


def reduce(
    formula: Annotated[
        str,
        Argument(
            metavar="FORMULA.cnf",
            help='A DIMACS file, - for standard input, or clauses typed as "1 -2 0 2 0".',
        ),
    ],
    goal: NotionFlag,
    two_sided: TwoSidedFlag = False,
    output: opt.OutputFlag = None,
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="The formula's text encoding, if detection cannot tell."),
    ] = None,
    as_json: Annotated[
        bool, Option("--json", help="Print the circle with the literal of each port, as JSON.")
    ] = False,
) -> None:
    """Turn a SAT formula into a circle that has a matching exactly if it is satisfiable.

    \b
    Example:
      wsnm-check reduce "1 2 0 -1 0" --goal wsnm -o circle.json
      wsnm-check search circle.json --goal any
    """
    result = wsnm_check.reduce(
        formula, _notion(goal), two_sided=two_sided, output=output, encoding=encoding
    )
    if as_json:
        write_json(result.to_dict())
    elif output is None:
        write(wsnm_check.convert(result.instance, "json").texts[0])
    note(
        *(f"note: {text}" for text in result.notes),
        f"made {next(result._blocks())}",
    )


def gadget(
    goal: NotionFlag,
    people: Annotated[
        int | None,
        Option(metavar="N", help="The size to search. Default: check the gadget of `reduce`."),
    ] = None,
    two_sided: TwoSidedFlag = False,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Have Z3 find the few people on a circle who stand for a clause in `reduce`.

    \b
    Example:
      wsnm-check gadget --goal wsnm --people 6
    """
    result = wsnm_check.gadget(_notion(goal), people, two_sided=two_sided, timeout=timeout)
    conclude(result, as_json)


def _notion(goal: str) -> Literal["wsnm", "ssnm"]:
    return "ssnm" if goal == "ssnm" else "wsnm"
