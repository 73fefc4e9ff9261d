"""`/resource`: which mean speed goes to the bank?"""

from windsieve.components.shell import Page
from windsieve.pages.resource import energy, estimate, patterns

PAGE = Page(
    "/resource",
    "Resource",
    {
        "estimate": ("Best estimate", estimate.layout),
        "patterns": ("Shear, veer and daily profile", patterns.layout),
        "energy": ("Energy and air density", energy.layout),
    },
)
