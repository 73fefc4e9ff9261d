"""Any plain table, read by what its names say, such as `Wind speed 80m (m/s)`."""

from windsieve.analysis.readers.text.described import described_layout
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.heading import plain_table
from windsieve.analysis.readers.text.layout import Layout


def describe(document: Document) -> Layout | None:
    table = plain_table(document)
    return None if table is None else described_layout(table)
