"""Writing an instance, or refusing to where it would not read back as itself."""

from collections.abc import Sequence

from wsnm_check.formats.detection import read_files
from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.registry import FORMATS, WRITABLE_FORMATS
from wsnm_check.formats.request import Request
from wsnm_check.model import Instance, default_names
from wsnm_check.runtime.errors import InputError, one_of


def write_instance(instance: Instance, format: str) -> tuple[str, ...]:
    """The text of the file, or for csv the texts of the men's and the women's files."""
    entry = FORMATS[one_of(format, WRITABLE_FORMATS, "the format to write")]
    seating = "a circle" if instance.is_circle else "two sides"
    if seating not in entry.writes:
        raise InputError(f"the {format} format cannot hold {seating}; json can")
    if instance.has_ties and not entry.has_ties:
        raise InputError(f"the {format} format cannot hold ties; json can")
    size = instance.men_count
    if entry.is_square and not (
        size == instance.women_count and instance.pair_count == size**2 > 0
    ):
        raise InputError(
            f"the {format} format holds only equal sides with complete lists; use json"
        )
    if not entry.has_names:
        _check_named_by_position(instance, format)
    texts = entry.code.write(instance, format)
    _check_reads_back(instance, format, texts)
    return texts


def _check_named_by_position(instance: Instance, format: str) -> None:
    for name, default in zip(instance.people, default_names(instance), strict=True):
        if name != default:
            cause = f"the {format} format has only positions, and {name!r} would become {default}"
            raise InputError(f"{cause}; --renumber allows that")


def _check_reads_back(instance: Instance, format: str, texts: Sequence[str]) -> None:
    """Unusual names can collide with a format's syntax in many ways. The reader knows them all."""
    if instance.people == default_names(instance):
        return
    files = [InputFile.of_text(text, format) for text in texts]
    try:
        if read_files(Request(files, format)).instance == instance:
            return
        reason = "they would read back as other people"
    except InputError as error:
        reason = f"on reading them back, {error.cause}"
    advice = "--renumber" if format == "json" else "json, or --renumber"
    raise InputError(f"the {format} format cannot hold these names ({reason}); use {advice}")
