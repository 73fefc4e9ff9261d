"""How a setting is declared.

Its control, `--set` key, place in an address and report text derive from this.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from windsieve.analysis.model.errors import InputError

Value = float | bool | str
Values = Mapping[str, Any]  # one group's, by parameter name


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    unit: str
    default: float
    slider: tuple[float, float, float]  # low, high, step
    limits: tuple[float, float]  # what may be typed
    published: bool = False  # whether the default is the source's value
    zero: str = ""  # what 0 means, where it stands for no value

    def parse(self, value: object) -> float:
        try:
            number = float(str(value).replace(",", "."))
        except ValueError:
            number = math.nan
        if not self.limits[0] <= number <= self.limits[1]:
            raise InputError(f"'{value}' is not a number from {self.limits[0]:g} to {self.limits[1]:g}.")
        return number

    def show(self, value: Value) -> str:
        if self.zero and value == 0:
            return self.zero
        return f"{value:g} {self.unit}".strip()


@dataclass(frozen=True)
class Text:
    name: str
    label: str
    example: str
    check: Callable[[str], object]
    default: str = ""

    def parse(self, value: object) -> str:
        text = str(value).strip()
        if text:
            self.check(text)
        return text

    def show(self, value: Value) -> str:
        return str(value) or "none"


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: tuple[tuple[str, str], ...]  # value and label; the first is the default

    @property
    def default(self) -> str:
        return self.options[0][0]

    def parse(self, value: object) -> str:
        if str(value) not in dict(self.options):
            raise InputError(f"'{value}' is not one of {', '.join(dict(self.options))}.")
        return str(value)

    def show(self, value: Value) -> str:
        return dict(self.options)[str(value)]


@dataclass(frozen=True)
class Switch:
    name: str
    label: str
    default: bool = False

    def parse(self, value: object) -> bool:
        word = str(value).lower()
        if word not in ("true", "1", "on", "yes", "false", "0", "off", "no"):
            raise InputError(f"'{value}' is neither on nor off.")
        return word in ("true", "1", "on", "yes")

    def show(self, value: Value) -> str:
        return "on" if value else "off"


Parameter = Number | Text | Choice | Switch


@dataclass(frozen=True)
class Group:
    """Parameters that belong together. A group that is `switched` also has the key `<name>.enabled`."""

    name: str
    label: str
    parameters: tuple[Parameter, ...]
    method: str = ""
    source: str = ""
    switched: bool = False
