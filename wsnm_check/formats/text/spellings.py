"""From TeX, Markdown and typographic signs to plain text, line for line."""

import re

from wsnm_check.formats.names import without_subscripts

_IS_TEX = re.compile(r"\$|\\[A-Za-z\\{]")
_TEX_STEPS = [
    (r"(?<!\\)%.*", ""),
    (r"\\\\(\[[^\]\n]*\])?|\\(newline|par)\b", " ;  "),
    (r"\\begin\{[\w*]+\}(\[[^\]\n]*\])?(\{([^{}\n]|\{[^{}\n]*\})*\})*|\\end\{[\w*]+\}", " "),
    (r"\\([hv]space\*?|label|caption|cline)\{([^{}\n]|\{[^{}\n]*\})*\}", " "),
    (r"\\(centering|hline|(top|mid|bottom)rule|noindent|item|left|right|[bB]igg?[lr]?)\b", " "),
    (r"\\(q?quad|hfill)\b", "  "),
    (r"\\[,;:! \[\]()]|~", " "),
    (r"\$", ""),
    (r"\\succ(?![a-z])", "≻"),
    (r"\\(sim|approx)(?![a-z])", "~"),
    (r"\\(to|mapsto|(long|left)?rightarrow)\b", "->"),
    (r"\\colon(eqq)?\b", ":"),
    (r"\\(emptyset|varnothing|O)\b", "∅"),
    (r"\\langle\b", "["),
    (r"\\rangle\b", "]"),
]
# Innermost first: a subscript, or a command that only chooses a font.
_GROUP = re.compile(
    r"(_)\{([^{}\n]*)\}"
    r"|(?:\\(?:text\w*|math\w+|boldsymbol|bm|emph|mbox|underline)\s*\{|\{\\(?:bf|it|em)\b)"
    r"([^{}\n]*)\}"
)
_WHOSE_PREFERENCE = re.compile(r"([≻>~])_\w+\b(?! *[:=])")  # Inside a list, and not before it.
_MOST_NESTED = 8
_HIDDEN_BRACES = {r"\{": "\ue000", r"\}": "\ue001"}
_SIGNS = {
    **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
    **dict(zip("\uff1a\uff0c\u201c\u201d⟨⟩", ':,""[]', strict=True)),
    "**": "",
}


def is_tex(text: str) -> bool:
    return ("$" in text or "\\" in text) and bool(_IS_TEX.search(text))


def plain(text: str) -> str:
    """The text without its markup. Every line keeps its number."""
    for sign, meaning in _SIGNS.items():
        text = text.replace(sign, meaning)
    text = without_subscripts(text)
    if is_tex(text):
        text = _without_tex(text)
    text = without_subscripts(_ungrouped(text) if "_{" in text else text)
    return _WHOSE_PREFERENCE.sub(r"\1", text) if "≻_" in text or ">_" in text else text


def _without_tex(text: str) -> str:
    for pattern, meaning in _TEX_STEPS:
        text = re.sub(pattern, meaning, text)
    for brace, hidden in _HIDDEN_BRACES.items():
        text = text.replace(brace, hidden)
    text = _ungrouped(text)
    for brace, hidden in _HIDDEN_BRACES.items():
        text = text.replace(hidden, brace[1])
    # In a row of a tabular, the first `&` parts a name from its list, unless a sign does.
    text = re.sub(r"^(?=[^&\w\n]*+\w)([^&:=\n]*+)&(?=[^:=\n]*$)", r"\1:", text, flags=re.MULTILINE)
    return text.replace("&", "\t").replace("\\_", "_")


def _ungrouped(text: str) -> str:
    for _ in range(_MOST_NESTED):
        text, count = _GROUP.subn(r"\1\2\3", text)
        if not count:
            break
    return text
