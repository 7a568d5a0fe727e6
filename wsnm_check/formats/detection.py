"""Choosing the format of a file."""

from functools import partial

from wsnm_check.formats.doubts import check_comments
from wsnm_check.formats.reading import Reading, excerpt, the_only_success
from wsnm_check.formats.registry import FORMATS, REGISTRY, FormatModule
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.runtime.errors import InputError


def read_files(request: Request) -> Reading:
    """The only reading among the formats that get furthest, or the first one's reason.

    A format that the files resemble less is never tried: a faulty file must be refused, and not
    be read as something else.
    """
    first = request.files[0]
    if len(request.files) == 1 and first.is_empty:
        raise InputError("is empty", first.file)
    notes = [note for file in request.files for note in file.notes]
    try:
        for file in request.files:
            check_comments("" if file.workbook else file.opening, file.file)
        modules = [FORMATS[request.format].code] if request.format else _likeliest(request)
        readers = (partial(module.read, request) for module in modules)
        return the_only_success(readers, first.file).noting(notes)
    except InputError as error:  # A wrong guess at the encoding may be the real cause.
        cause = error.cause + "".join(f" ({note})" for note in notes)
        raise InputError(cause, error.file, error.line) from None


def _likeliest(request: Request) -> list[FormatModule]:
    found: dict[Resemblance, list[FormatModule]] = {}
    for entry in {entry.module: entry for entry in REGISTRY}.values():
        found.setdefault(entry.code.resemblance(request), []).append(entry.code)
        if Resemblance.CERTAIN in found:
            break
    if max(found) is Resemblance.NONE:
        file = request.files[0]
        lines = list(enumerate(file.opening.split("\n"), 1))
        number, line = next((one for one in lines if one[1].partition("#")[0].strip()), lines[0])
        cause = f"is in no known format: it begins with {excerpt(line)}"
        raise InputError(cause, file.file, number)
    return found[max(found)]
