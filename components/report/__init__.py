"""The report: one HTML file that needs no network and prints on A4."""

import json
from collections.abc import Collection
from importlib import resources
from typing import IO

import jinja2
import orjson
from plotly.offline import get_plotlyjs

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.assessment.pairs import default_column
from windsieve.analysis.model.timegrid import now
from windsieve.analysis.model.version import VERSION
from windsieve.components.figures.theme import CONFIG, Figure
from windsieve.components.report.blocks import Subject
from windsieve.components.report.sections import SECTIONS, summary
from windsieve.components.results.headline import whole_headline


def _figure_json(figure: Figure) -> str:
    return orjson.dumps(figure, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def write_report(
    campaign: Campaign,
    assessment: Assessment,
    stream: IO[bytes],
    column: int | None = None,
    sections: Collection[str] = tuple(SECTIONS),
    notes: bool = False,
) -> None:
    subject = Subject(campaign, assessment, default_column(assessment) if column is None else column, notes)
    built = [(title, build(subject)) for name, (title, build) in SECTIONS.items() if name in sections]
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["figure"] = _figure_json
    page = environment.from_string(
        resources.files(__name__).joinpath("report.html").read_text("utf-8")
    ).render(
        campaign=campaign,
        device=assessment.device,
        tiles=whole_headline(assessment, subject.column),
        summary=summary(subject),
        sections=[(title, blocks) for title, blocks in built if blocks],
        settings=json.dumps(dict(assessment.settings)),
        version=VERSION,
        made=now(),
        config=CONFIG | {"staticPlot": True},
        plotly=get_plotlyjs(),
    )
    stream.write(page.encode())
