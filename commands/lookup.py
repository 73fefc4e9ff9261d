"""`uncertainty`."""

import math
from argparse import Namespace

from windsieve.analysis.uncertainty.tables import look_up
from windsieve.commands.output import print_json, remark
from windsieve.components.results.uncertainty import OFF_TABLE_NOTE


def uncertainty(options: Namespace) -> None:
    found = look_up(options.availability, options.cnr)
    if math.isnan(found["average"]):
        remark("warning", [OFF_TABLE_NOTE])
    if options.json:
        print_json(found)
        return
    for name, value in found.items():
        print(f"{name:<11}{'no value' if math.isnan(value) else f'{value:.3f} m/s'}")
