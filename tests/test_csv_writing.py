"""The quick CSV writer against pandas, byte-order marks, and a download's progress."""

import codecs
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import import_into, wide_csv, wind

from windsieve.analysis.exports import excel, gathering, tidy
from windsieve.analysis.exports.delimited import csv_head, csv_rows
from windsieve.server import downloads, preparing

TEXT = st.text(',;"\r\n\t aø風', max_size=5)
ROW = st.tuples(
    st.floats(), st.floats(width=32), st.integers(-(2**62), 2**62), st.booleans(), TEXT | st.none()
)


def by_pandas(table):
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()


@given(st.lists(ROW, max_size=12))
def test_any_table_is_written_as_pandas_writes_it(rows):
    table = pd.DataFrame(rows, columns=["a", "b,c", "n", "yes", "Søren"]).astype({"a": "f8", "b,c": "f4"})
    assert csv_head(table) + csv_rows(table) == by_pandas(table)


def test_a_table_of_several_blocks_is_too():
    speed = np.resize([0.0, -0.0, np.nan, np.inf, 1e-7, 1 / 3, 12345678901.0], 2 * gathering._ROWS + 5)
    table = pd.DataFrame({"speed": speed, "row": np.arange(len(speed))})
    assert csv_head(table) + csv_rows(table) == by_pandas(table)


@pytest.fixture
def campaign(workspace, write):
    return import_into(
        workspace, write("mast.csv", wide_csv({"Speed 80m": wind(100), "Dir 80m": wind(100)}))
    )[0]


@pytest.mark.parametrize("name", ["flagged_csv", "wide_table", "filled_csv", "decisions"])
def test_every_csv_from_the_page_has_one_byte_order_mark(client, campaign, name):
    address = f"/api/downloads/{name}?campaign={campaign}"
    plain = client.get(address).data
    assert plain.startswith(codecs.BOM_UTF8) == (name == "decisions")  # as released scripts get them
    assert client.get(f"{address}&bom=true").data == codecs.BOM_UTF8 + plain.removeprefix(codecs.BOM_UTF8)
    assert client.get(f"{address}&bom=true&european=on").data.count(codecs.BOM_UTF8) == 1


def test_a_command_marks_a_csv_once_it_holds_a_name_like_soren(
    cli, act, workspace, campaign, write, tmp_path
):
    def marked(flag):
        assert cli("export", campaign, "--workspace", workspace.path, flag, tmp_path / "out").status == 0
        return (tmp_path / "out").read_bytes().startswith(codecs.BOM_UTF8)

    assert not marked("--decisions") and not marked("--csv")
    first = workspace.open(campaign).device().profiles.first
    boxes = [{"start": first, "end": first + 1, "heights": [80]}]
    act("decide", campaign, decision="reject", boxes=boxes, note="Søren")
    assert marked("--decisions") and not marked("--csv")
    rule = {"name": "Søren's", "conditions": [{"quantity": "speed", "test": "over", "value": 8}]}
    rules = write("rules.json", json.dumps({"rules": [rule]}))
    assert cli("check", tmp_path / "mast.csv", "--rules", rules, "--csv", tmp_path / "out").status == 0
    assert re.match("(?s)\ufefftime,.*rule_1:Søren's", (tmp_path / "out").read_text("utf-8"))


@pytest.mark.parametrize("name", ["flagged_csv", "flagged_excel"])
def test_a_download_says_how_far_it_is_and_can_be_cancelled(client, campaign, monkeypatch, name):
    seen, cancelling = [], []

    def watched(done, total):
        preparing.rows_written(done, total)
        with ThreadPoolExecutor() as page:
            seen.append(page.submit(client.get, "/api/preparing/t").result().json)
            if cancelling:
                page.submit(client.delete, "/api/preparing/t")

    monkeypatch.setattr("windsieve.pages.report.exports.rows_written", watched)
    for module in (tidy, excel):
        monkeypatch.setattr(module, "_BLOCK", 40)
    address = f"/api/downloads/{name}?campaign={campaign}&ticket=t"
    assert client.get(address).status_code == 200
    shares = [status["done"] / status["total"] for status in seen]
    assert len(shares) > 2 and shares == sorted(set(shares)) and shares[-1] == 1
    cancelling.append(True)
    assert "cancelled" in client.get(address).json["error"] and len(seen) == len(shares) + 1


def test_turning_a_csv_european_reports_progress_too(client, campaign, monkeypatch):
    seen = []
    monkeypatch.setattr(downloads, "rows_written", lambda done, total: seen.append(done / total))
    monkeypatch.setattr("windsieve.analysis.exports.european._REPORTED_ROWS", 40)
    assert client.get(f"/api/downloads/flagged_csv?campaign={campaign}&european=on").status_code == 200
    assert len(seen) == 3 and seen[-1] == 1


@pytest.mark.parametrize("name", ["flagged_csv", "flagged_excel", "wide_table", "filled_csv", "decisions"])
def test_a_european_downloads_bar_never_runs_backwards(client, campaign, monkeypatch, name):
    shares = []

    class Watched(preparing._Preparation):
        def __setattr__(self, field, value):
            super().__setattr__(field, value)
            if field == "total" and value:
                shares.append(self.done / value)

    monkeypatch.setattr(preparing, "_Preparation", Watched)
    monkeypatch.setattr("windsieve.analysis.exports.european._REPORTED_ROWS", 1)
    assert client.get(f"/api/downloads/{name}?campaign={campaign}&european=on").status_code == 200
    assert shares == sorted(shares) and (shares or name == "decisions")


@pytest.mark.slow
def test_looking_up_an_uncertainty_loads_nothing_heavier_than_numpy():
    script = (
        "import sys; from windsieve.cli import main\n"
        "main(['uncertainty', '--availability', '70', '--cnr', '-21', '--json']); print(*sys.modules)"
    )
    said = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "0.087" in said and not {"pandas", "scipy", "pydantic", "plotly"} & set(said.split())
