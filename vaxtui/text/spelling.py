"""Numbers as people type them."""

import re
from decimal import Decimal

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_SPACED = re.compile(r"(?<=\d)[\s_'’](?=\d{3}(?!\d))")
_ONE_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?")


class AmbiguousNumber(ValueError):
    """The text is one number in some countries and another elsewhere."""


def parse_number(text: str, *, whole: bool = False) -> float:
    """Read "0.1", "0,1", "10%", "1 000" or "1,234.5". Raises ValueError for anything else.

    "1,500" is 1500 where only a whole number will do, and otherwise ambiguous.
    """
    digits = _SPACED.sub("", text.strip().replace("−", "-"))
    percent = digits.endswith("%")
    digits = digits.removesuffix("%").strip()
    if _ONE_GROUP.fullmatch(digits) and not whole:
        if "," in digits:
            raise AmbiguousNumber(f"{text.strip()} could be {digits.replace(',', '')} or {digits.replace(',', '.')}")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped["mark"], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or len(digits) > 100:
        raise ValueError(f"{text.strip()!r} is not a number")
    # Decimal, so that "7%" is exactly the float that "0.07" is.
    return float(Decimal(digits).scaleb(-2 if percent else 0))
