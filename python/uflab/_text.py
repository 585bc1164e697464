"""Numbers and lists as people read them."""

import json
import math
from collections.abc import Iterable
from pathlib import Path

# `uflab report` has the same file compiled in, so both show the same columns and digits.
TABLE_RULES = json.loads(Path(__file__).with_name("_tables.json").read_text(encoding="utf-8"))

MOST_NAMES_LISTED = 6


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    items = list(names)
    if len(items) > MOST_NAMES_LISTED:
        kept = MOST_NAMES_LISTED - 1
        items[kept:] = [f"{len(items) - kept:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def number_text(value: float, kind: str) -> str:
    """`kind` is one of the rules' "numbers". This follows the program's `number_text`."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    rule = TABLE_RULES["numbers"][kind]
    digits, decimals = rule["digits"], rule["decimals"]
    if "exponent" in rule and value < 10 ** -decimals:
        return f"{value:.1e}"
    if digits == 0 or value == 0:
        return fixed(value, decimals)
    magnitude = math.floor(math.log10(abs(value)))
    if not -7 <= magnitude <= 14:
        return f"{value:.{digits - 1}e}"
    if value >= rule.get("digits_below", math.inf):
        return fixed(value, decimals)
    return fixed(value, max(decimals, digits - 1 - magnitude))


def fixed(value: float, decimals: int) -> str:
    """Halves go away from zero, as on paper: 1034976.975 is 1034976.98."""
    # A value such as 0.975 has no exact double, so one that is very near a half counts as one.
    longer = f"{value:.{decimals + 1}f}"
    if longer.endswith("5") and math.isclose(float(longer), value, rel_tol=1e-15):
        value += math.copysign(10 ** -decimals / 4, value)
    return f"{value:.{decimals}f}"


def gap_text(percent: float) -> str:
    return number_text(percent, "gap")


def p_text(p: float) -> str:
    return number_text(p, "p")


def value_text(value: object) -> str:
    """A parameter's value, as a configuration would have it."""
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
