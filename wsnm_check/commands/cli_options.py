"""The arguments that commands share, so that one idea has one flag and one wording."""

from typing import Annotated, Literal

from typer import Argument, Option

MATCHING_HELP = 'A file, or pairs typed as "{(m2,w1),(m3,w2)}".'
JsonFlag = Annotated[bool, Option("--json", help="Print the result as JSON.")]
STABILITY_HELP = "Which pairs block when there are ties."
StabilityFlag = Annotated[Literal["weak", "strong", "super"], Option(help=STABILITY_HELP)]
TimeoutFlag = Annotated[
    float | None, Option(metavar="SECONDS", help="Give up after this long, with `unknown`.")
]
GoalFlag = Annotated[
    Literal["max", "min", "any", "ssnm", "maximum", "minimum", "wsnm"],
    Option(help="A largest WSNM (max, maximum), a smallest, any one (any, wsnm), or an SSNM."),
]
SolverFlag = Annotated[Literal["z3", "cvc5"], Option(help="The SMT solver to ask.")]
ForceZ3Flag = Annotated[bool, Option("--force-z3", help="Run Z3 however large the instance is.")]
CertificateFlag = Annotated[
    str | None, Option(metavar="FILE", help="Write a certificate for `recheck`.")
]
SaveProofFlag = Annotated[
    str | None,
    Option(metavar="FOLDER", help="Prove an optimum or a `none`, check the proof, and write it."),
]
WhyFlag = Annotated[
    str | None,
    Option(
        metavar="PAIR", help="Say why this pair, such as m1,w2, is not matched, and if it can be."
    ),
]
OutputFlag = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
]

SpecArgument = Annotated[
    str | None,
    Argument(
        metavar="[SPEC.py]", help="A spec file, which is run as code. Default: the built-in claims."
    ),
]
ClaimsFlag = Annotated[
    list[str] | None, Option("--claim", metavar="NAME", help="Take this claim. May be repeated.")
]
VariantFlag = Annotated[
    str | None, Option(metavar="NAME", help="Use a changed algorithm, such as any-man.")
]
SaveFlag = Annotated[
    str | None, Option(metavar="FOLDER", help="Keep counterexamples here, for `replay`.")
]

SizeFlag = Annotated[int, Option(metavar="N", help="People a side, or in all on a circle.")]
SamplesFlag = Annotated[int, Option(metavar="N", help="How many random instances to try.")]
SeedFlag = Annotated[
    int, Option(metavar="N", help="The same seed gives the same random instances.")
]
FamilyFlag = Annotated[
    Literal["uniform", "master-list", "river", "worst-case", "circle", "two-sided-circle"],
    Option(help="How the instances are made."),
]
DensityFlag = Annotated[
    float, Option(metavar="P", help="The probability that a pair is acceptable.")
]
TiesFlag = Annotated[
    float, Option(metavar="P", help="The probability that an entry is tied with the one before.")
]

JobsFlag = Annotated[int, Option(metavar="N", help="Run in this many local processes.")]
SchedulerFlag = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster. Needs the dask extra.")
]
CheckpointFlag = Annotated[
    str | None, Option(metavar="FILE", help="Record finished jobs here, and resume from it.")
]
