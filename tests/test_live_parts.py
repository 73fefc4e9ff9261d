"""The request that a slider's move sends."""

import pytest
from samples import import_into, wide_csv


@pytest.fixture
def ask(client, workspace, write):
    campaign, _ = import_into(workspace, write("mast.csv", wide_csv({"Speed 80m": [5] * 600})))
    return lambda parts: client.post("/api/live", json={"view": {"campaign": campaign}, "parts": parts})


def test_a_part_that_fails_says_why_and_spares_the_others(ask):
    answers = ask({"confirmed-answer": ["gone", "1"], "effect-answer": [None]}).json
    assert "no longer in the campaign" in answers["confirmed-answer"]["failure"]["message"]
    assert answers["effect-answer"]["filled"]["effect-map"]["figure"]["data"][0]["type"] == "heatmap"


@pytest.mark.parametrize("parts", [None, {"none such": []}, {"effect-answer": []}, {"headline": 1}])
def test_a_request_for_no_known_part_is_refused(ask, parts):
    assert ask(parts).status_code == 400
