"""Change the format of an instance."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from wsnm_check.formats import (
    ReadingOptions,
    Source,
    read_instance,
    write_instance,
)
from wsnm_check.formats.registry import format_of_output
from wsnm_check.model import default_names
from wsnm_check.output.documents import Conversion
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.files import PathLike, check_output, write_atomically


def convert(
    instance: Source,
    to: str | None = None,
    *,
    output: PathLike | None = None,
    women_output: PathLike | None = None,
    renumber: bool = False,
    **reading: Unpack[ReadingOptions],
) -> Conversion:
    r"""Put an instance in another format. What is written reads back as the same instance.

    Args:
        instance: Whatever `load` takes.
        to: The format, such as "json", "yaml", "paper", "csv" or "algmatch". An `output` that
            ends in .json, .yaml or .csv implies it.
        output: The file to write. Without one, the text is only returned.
        women_output: The second file of "csv", which has a file for each side.
        renumber: Give up the names for m1, m2, ... by position, which are all that the numeric
            formats can hold.
        **reading: The options of `load`.

    Returns:
        A `Conversion`, with the text of each file, the paths written and the notes on reading.

    Raises:
        InputError: If the instance cannot be read, the format cannot hold it, or an output would
            replace an input. Nothing is written then.

    >>> convert({"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}, "algmatch").texts
    ('1 1\n1 1\n1 1\n',)
    """
    format = to or format_of_output(Path(output or "").name)
    if format is None:
        raise InputError("name the format to write with --to")
    if women_output is not None and format != "csv":
        raise InputError("--women-output is for the csv format alone")
    if format == "csv" and (output is None) != (women_output is None):
        raise InputError("csv takes a file for each side: give both -o and --women-output")
    paths = tuple(Path(path) for path in (output, women_output) if path is not None)
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("the men and the women need different files", str(output))
    for path in (output, women_output):
        check_output(path, [instance, reading.get("women")])

    read = read_instance(instance, **reading).instance
    texts = write_instance(replace(read, people=default_names(read)) if renumber else read, format)
    for path, text in zip(paths, texts, strict=False):
        write_atomically(path, text)
    return Conversion(format, texts, paths, read.notes)
