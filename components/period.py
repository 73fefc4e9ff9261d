"""The header's choice of period."""

import numpy as np

from windsieve.analysis.model import timegrid
from windsieve.analysis.model.period import period_in_address
from windsieve.components.widgets import Node, select
from windsieve.server.scene import Scene


def period_select(scene: Scene) -> Node:
    profiles, chosen = scene.whole.profiles, scene.view.span
    choices = {"whole": "Whole", "dates": "Dates…"}
    for month, slots in zip(profiles.months[0], np.diff(profiles.months[1]), strict=True):
        start, end = period_in_address(month).span(profiles)
        choices[month] = f"{month} (part)" if slots < end - start else month
    if chosen and chosen not in choices:
        ends = (timegrid.spoken(slot)[:10] for slot in (scene.profiles.first, scene.profiles.end))
        choices[chosen] = " until ".join(ends)
    return select("Period", choices, chosen or "whole", id={"choose": "span"}, maxDropdownHeight=400)
