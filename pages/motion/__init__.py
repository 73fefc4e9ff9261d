"""`/motion`: how much of the turbulence is the buoy's?"""

from windsieve.components.shell import Page
from windsieve.pages.motion import buoy, calculator, correction

PAGE = Page(
    "/motion",
    "Motion",
    {
        "correction": ("Correction", correction.layout),
        "buoy": ("The buoy's motion", buoy.layout),
        "calculator": ("Calculator", calculator.layout),
    },
    needs_device=False,
)
