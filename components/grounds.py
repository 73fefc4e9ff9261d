"""A page's answer, with what it rests on in smaller type."""

from dash import html

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.verification.grounds import grounds
from windsieve.components.widgets import Node


def with_grounds(sentence: str, text: str) -> Node:
    return [sentence, " ", html.Span(text, className="hint grounds")]


def grounded(sentence: str, assessment: Assessment, *pairs: int, criteria: str = "") -> Node:
    return with_grounds(sentence, grounds(assessment, pairs, criteria).sentence)
