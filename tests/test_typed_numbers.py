"""Numbers in flags: decimal commas, and a fraction where per cent is meant."""

import argparse

import pytest
from samples import wide_csv, wind

from windsieve.cli import build_parser


@pytest.mark.parametrize("cnr", ["-20,5", "−20,5"])
def test_a_decimal_comma_is_read_and_said_to_be(cli, cnr):
    comma = cli("uncertainty", "--availability", "80,5", "--cnr", cnr)
    point = cli("uncertainty", "--availability", "80.5", "--cnr", "-20.5")
    assert (comma.status, comma.out, point.err) == (0, point.out, "")
    assert "80,5 is read as 80.5" in comma.err and "is read as -20.5" in comma.err


def test_every_flag_for_a_decimal_number_takes_a_comma():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    types = {action.type for parser in commands.choices.values() for action in parser._actions}
    assert {read("0,125") for read in types - {None, int, str.lower}} == {0.125}


@pytest.mark.parametrize(
    ("typed", "said"),
    [("3,300", "could be 3.300 or 3300"), ("3300m", "no unit"), ("1,2,3", "not one number")],
)
def test_a_number_in_doubt_is_refused_with_the_way_to_write_it(capsys, typed, said):
    with pytest.raises(SystemExit, match="2"):
        build_parser().parse_args(["dual-doppler", "--a", "a", "--b", "b", "--range-a", typed])
    assert said in capsys.readouterr().err


@pytest.mark.parametrize(("value", "warned"), [("0.8", True), ("0,8", True), ("80", False), ("0", False)])
def test_a_fraction_for_an_availability_is_warned_of(cli, write, value, warned):
    file = write("a.csv", wide_csv({"Speed 80m": wind(20)}))
    for result in (
        cli("uncertainty", "--availability", value, "--cnr", -21),
        cli("check", file, "--fail-under", value),
        cli("check", file, "--set", f"availability.minimum={value}"),
    ):
        assert result.status == 0 and result.err.count("For 80 %, write 80.") == warned


def test_a_cups_height_takes_a_comma(cli, write):
    file = write("a.csv", wide_csv({"Speed 80.5m N": wind(20), "Speed 80.5m S": wind(20) + 0.25}))
    south = cli("convert", file, "--cup", "80.5=S").out
    assert south != cli("convert", file).out
    assert cli("convert", file, "--cup", "80,5=S").out == south
    assert cli("convert", file, "--reject-cup", "80,5=N").out == south
