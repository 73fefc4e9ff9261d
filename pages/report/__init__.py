"""`/report`: what does the client take home?"""

from windsieve.components.shell import Page
from windsieve.pages.report import building, exports, pins

PAGE = Page(
    "/report",
    "Report",
    {
        "report": ("Report", building.layout),
        "exports": ("Exports", exports.layout),
        "pins": ("Pinned views", pins.layout),
    },
    needs_device=False,
)
