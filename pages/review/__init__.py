"""`/review`: is each flagged period really bad?"""

from windsieve.components.shell import Page
from windsieve.pages.review import anywhere, importing, log, queue

PAGE = Page(
    "/review",
    "Review",
    {
        "queue": ("Queue", queue.layout),
        "map": ("Any period", anywhere.layout),
        "log": ("Log", log.layout),
        "import": ("Import", importing.layout),
    },
)
