"""A turbine's power curve."""

from windsieve.analysis.model.devices import Record


class PowerCurve(Record):
    name: str
    speeds: tuple[float, ...]  # m/s, ascending
    powers: tuple[float, ...]  # kW
