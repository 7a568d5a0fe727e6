"""The limit on what a formula may take, checked before any of it is built."""

from wsnm_check.support.errors import InputError

MEMORY_LIMIT = 4 << 30


def check_memory(estimated_bytes: int) -> None:
    if estimated_bytes > MEMORY_LIMIT:
        raise InputError(
            f"the solver would need about {estimated_bytes / 2**30:.1f} GiB for this instance, "
            f"above the limit of {MEMORY_LIMIT >> 30} GiB. The direct engine has no such limit: "
            "`certify` uses it by default, and `search --engine direct` covers all but an SSNM "
            "with ties under weak stability, and --with or --without on a circle"
        )
