"""Text that a reader passes over, and whether it may change what the lists mean."""

import re
from itertools import pairwise

from wsnm_check.formats.reading import excerpt, skipped
from wsnm_check.formats.vocabulary import ORDINALS
from wsnm_check.runtime.errors import InputError

_BEST, _WORST = "(best|most|top|highest|favou?rite|first)", "(worst|least|lowest|bottom|last)"
_MEANS = "(=|is|for|as|being|means) (the |your )?"
# These say only what every reader assumes. Whatever else touches on the matter is a doubt.
_AGREES = re.compile(
    rf"\b({_BEST}( \w+)? (down )?to (the )?{_WORST}|(best|most \w+) first|(worst|least \w+) last"
    rf"|(1|1st|first) ({_MEANS})?{_BEST}|([2-9]|[1-9][0-9]+|n) {_MEANS}{_WORST}"
    r"|(lower|lowest|smaller)( \w+)? (is|are|=) (better|best)|worst case|at least"
    r"|last names?)\b"
)
_REVERSED = re.compile(
    rf"\b({_WORST}( \w+)? (first|to (the )?{_BEST})"
    r"|(best|most \w+|top choice|favou?rites?) (comes |is )?last"
    r"|(ascending|increasing|reversed?) (order of )?pref\w*|right to left"
    r"|(higher|larger|bigger|more)( \w+)? (is |are |= |means )?(better|more|first|preferred))\b"
)
_DOUBTFUL = re.compile(
    r"\b(wors[et]|least|revers\w*|inver[st]\w*|backwards?|(ascending|increasing) order"
    rf"|[0-9]+ {_MEANS}(best|most|top|highest|favou?rite|lowest)"
    r"|scores?|rat(e|ed|ings?)|utilit\w+|avoid\w*|veto\w*"
    r"|unacceptable|unwanted|dislike\w*|rejected|exclu[ds]\w*|forbidden|black ?list\w*"
    r"|(not|t|never) (accept|want|like|prefer)\w*)\b"
)
_PLACE = re.compile(
    rf"\b(?:([0-9]{{1,9}})(?:st|nd|rd|th)|(?:choice|rank|pref) ?([0-9]{{1,9}})"
    rf"|({'|'.join(ORDINALS)}))\b(?: (?:choice|preference)(?! [0-9]+\b))? ?"
)
_COMMENT = re.compile(r"^[ \t]*(?:#|%|//|\\caption).*", re.MULTILINE)


def _phrase(text: str) -> str:
    """Words, numbers and `=`, in lower case and with single spaces."""
    return " ".join(re.findall(r"[^\W_]+|=", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).casefold()))


def casts_doubt(text: str) -> bool:
    """Whether text may say that what it heads is not acceptable partners, best first."""
    said = _AGREES.sub("|", _phrase(text))
    return bool(_REVERSED.search(said) or _DOUBTFUL.search(said))


def _miscounts(text: str) -> bool:
    """Whether text counts the choices out of order, as `2nd, 1st` does."""
    if re.fullmatch(r"\D*(\t *[0-9]{1,9} *){2,}", "\t" + text):  # The cells of a header.
        return any(a >= b for a, b in pairwise(map(int, re.findall("[0-9]+", text))))
    found = pairwise(_PLACE.finditer(_phrase(text)))
    return any(a.end() == b.start() and _place(a) >= _place(b) for a, b in found)


def _place(found: re.Match[str]) -> int:
    return ORDINALS.get(found[3]) or int(found[1] or found[2])


def check_title(what: str, text: str, file: str | None, line: int | None) -> None:
    if casts_doubt(text) or _miscounts(text):
        raise _doubt(what, text, file, line)


def skipped_title(what: str, text: str, file: str, line: int) -> str:
    """The note on a title, heading or remark that is safe to skip."""
    check_title(what, text, file, line)
    return skipped(what, text, file, line)


def check_comments(text: str, file: str) -> None:
    """A comment may say anything, except outright that the lists run the other way."""
    for comment in _COMMENT.finditer(text):
        if _REVERSED.search(_AGREES.sub("|", _phrase(comment[0]))) or _miscounts(
            comment[0].expandtabs()
        ):
            raise _doubt("comment", comment[0], file, text.count("\n", 0, comment.start()) + 1)


def _doubt(what: str, text: str, file: str | None, line: int | None) -> InputError:
    cause = (
        f"the {what} {excerpt(text.strip())} may change what the lists mean; they must give "
        "acceptable partners, best first, and if they do, reword or delete it"
    )
    return InputError(cause, file, line)
