"""Check a certificate again, from nothing but its instance, claim and matching."""

import json
from typing import get_args

from wsnm_check.deciding.judging import check_absence, check_matching
from wsnm_check.formats import instance_from_json, parse_matching
from wsnm_check.model import STABILITIES, Violation
from wsnm_check.results.matchings import MatchingClaim, Result
from wsnm_check.smt.solver import SOLVERS, SolverName
from wsnm_check.stored.certificates import FORMAT
from wsnm_check.stored.records import read_record
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, at_least, one_of
from wsnm_check.support.files import PathLike


def recheck(
    certificate: PathLike, *, solver: SolverName = "z3", timeout: float | None = None
) -> Result:
    """Rebuild the formula for a certificate's claim and solve it. No stored verdict is read."""
    deadline, solver = Deadline(timeout), one_of(solver, SOLVERS, "the solver")
    record = read_record(certificate, "certificate", FORMAT, ("instance", "claim"))
    file = str(certificate)
    instance = instance_from_json(record, file)
    try:
        claim: MatchingClaim = one_of(record["claim"], get_args(MatchingClaim), '"claim"')
        stability = one_of(record.get("stability", "weak"), STABILITIES, '"stability"')
        size = at_least(record["size"], 0, '"size"') if "size" in record else None
        if claim == "no-wsnm" or claim == "no-ssnm":
            if record.keys() & {"matching", "size"}:
                raise InputError(f"the claim {claim} cannot have a matching or a size")
            return check_absence(instance, claim, stability, solver, deadline)
        if not isinstance(record.get("matching"), list):
            raise InputError(f'the claim {claim} needs a list of pairs under "matching"')
        matching = parse_matching(json.dumps(record["matching"]), instance, file)
    except InputError as error:
        raise InputError(error.cause, file) from error

    if size not in (None, len(matching)):
        text = f"The certificate says size {size}, but its matching has size {len(matching)}."
        return Result(
            verdict="refuted",
            claim=claim,
            instance=instance,
            stability=stability,
            matching=instance.named(matching),
            violations=(Violation("wrong-size", (), text),),
        )
    return check_matching(instance, matching, claim, stability, True, deadline, solver)
