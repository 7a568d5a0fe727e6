import pytest

from wsnm_check.formats import read_instance
from wsnm_check.runtime.errors import InputError


@pytest.fixture
def saved(tmp_path):
    """Put text or bytes in a file. In text, " / " is a line break."""

    def save(content, name="instance"):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # Truncating a file is slow on some file systems.
        is_text = isinstance(content, str)
        path.write_bytes(content.replace(" / ", "\n").encode() if is_text else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Read the content of one file, or of the men's and the women's."""

    def read_content(content, women=None, **options):
        second = None if women is None else saved(women, "women")
        return read_instance(saved(content), women=second, **options)

    return read_content


@pytest.fixture
def refusal(read):
    """The error for content that must not be read."""

    def refuse(*contents, **options):
        with pytest.raises(InputError) as caught:
            read(*contents, **options)
        return caught.value

    return refuse
