"""Where the package's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# Inside the package in a wheel, and beside it in a checkout.
SPECS = PACKAGE / "specs" if (PACKAGE / "specs").is_dir() else PACKAGE.parent / "specs"
