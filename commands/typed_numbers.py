"""Numbers as people type them in a flag. Every command loads this, so it uses the standard library only."""

import re
import sys
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import suppress

_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+")
_OR_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def number(text: str) -> float:
    """A decimal comma is taken, and said to be, unless it could also be a thousands separator."""
    typed = text.strip().replace("−", "-")
    pointed = typed.replace(",", ".")
    if _OR_THOUSANDS.fullmatch(typed):
        raise ArgumentTypeError(
            f"'{text}' could be {pointed} or {typed.replace(',', '')}. Write one of those."
        )
    if _DECIMAL_COMMA.fullmatch(typed):
        print(f"assumed: {text} is read as {pointed}.", file=sys.stderr)
        typed = pointed
    try:
        return float(typed)
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not one number. Write it like 12.5, with no unit.") from None


def warn_of_fraction(name: str, value: float | str) -> None:
    """For an availability in per cent. One of 1 % or less is valid, but far likelier meant as a fraction."""
    with suppress(ValueError):
        share = float(str(value).replace(",", "."))
        if 0 < share <= 1:
            advice = f"For {100 * share:g} %, write {100 * share:g}."
            print(f"warning: {name} is in per cent, so this is {share:g} %. {advice}", file=sys.stderr)


def per_cent(text: str) -> float:
    value = number(text)
    warn_of_fraction("Availability", value)
    return value


def allow_negative_commas(parser: ArgumentParser) -> None:
    """Before Python 3.14, argparse takes the value in `--cnr -20,5` for an unknown flag."""
    parser._negative_number_matcher = re.compile(r"-[.,]?\d")
