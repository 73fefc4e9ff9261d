"""`/uncertainty`: how uncertain are a WindCube's records, and what does a monthly target cost?"""

from windsieve.components.shell import Page
from windsieve.pages.uncertainty import beams, campaign, inflow, lookup, rain, side_by_side, target

PAGE = Page(
    "/uncertainty",
    "Uncertainty",
    {
        "lookup": ("Lookup", lookup.layout),
        "campaign": ("This campaign", campaign.layout),
        "totals": ("Totals", campaign.totals_layout),
        "target": ("Monthly target", target.layout),
        "beams": ("Reconstruction", beams.layout),
        "rain": ("Rain", rain.layout),
        "inflow": ("Inflow", inflow.layout),
        "precision": ("Side by side", side_by_side.layout),
    },
    needs_device=False,
)
