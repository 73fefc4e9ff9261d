"""Exports, the bundle and the report."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest
from samples import assessed, device, import_into, wide_csv, wind

import windsieve
from windsieve import InputError, Settings, Workspace, assess, summarise
from windsieve.analysis.assessment.campaign import Pin
from windsieve.analysis.assessment.neutral import with_neutral_names
from windsieve.analysis.assessment.scenarios import differences
from windsieve.analysis.exports.wasp import wasp_tab
from windsieve.analysis.model.decisions import Decision
from windsieve.components.report import write_report

HOSTILE = '=HYPERLINK("x")<img src=x onerror=alert(1)></script>'


@pytest.fixture
def folder(workspace, write):
    """A lidar and a mast with settings, a decision, a scenario, a pin and hostile names."""
    speed, direction = wind(400), np.linspace(0, 720, 400) % 360
    lidar = {
        "Speed 80m": speed * 1.01,
        "Speed std 80m": speed / 10,
        "Dir 80m": direction,
        "Speed 100m": speed + np.resize([0.5] * 9 + [4], 400),
    }
    campaign, _ = import_into(
        workspace,
        write("secret lidar.csv", wide_csv(lidar)),
        write("mast.csv", wide_csv({"Speed 80m": speed})),
    )
    found = workspace.folder(campaign)
    own, mast = (entry.id for entry in found.description().devices)
    pins = (
        Pin(caption=HOSTILE, address="/compare?height=80"),
        Pin(caption="Sky", address="/spectra?tab=what-if"),
    )
    found.edit(
        lambda d: (
            d.with_device(own, name=HOSTILE)
            .with_device(mast, role="reference")
            .changed(name=HOSTILE, pins=pins)
        ),
        "Set up",
    )
    found.log.save_settings(own, Settings.preset("floating"))
    found.log.save_settings(own, Settings(), "Loose")
    first = workspace.open(campaign).device().profiles.first
    found.log.decide(
        [Decision(own, first, first + 5, None, "reject", "Reviewer 1", HOSTILE, "internal remark")], "one"
    )
    return found


@pytest.fixture
def exported(cli, workspace, folder, tmp_path):
    def export(kind, *more):
        result = cli(
            "export", folder.id, "--workspace", workspace.path, f"--{kind}", tmp_path / f"out.{kind}", *more
        )
        assert result.status == 0, result.err
        return tmp_path / f"out.{kind}"

    return export


@pytest.mark.parametrize("kind", ["wide", "task43"])
def test_kept_values_round_trip(workspace, folder, exported, kind):
    before = assess(workspace.open(folder.id))
    after = windsieve.load(exported(kind, "--latitude", 54.5, "--longitude", -3)).device().profiles
    assert (after.first, before.removed.sum()) == (before.profiles.first, 50)
    for quantity, values in before.profiles.values.items():
        np.testing.assert_allclose(after.values[quantity], np.where(before.kept, values, np.nan), rtol=1e-9)


def test_a_task43_file_needs_a_position_and_keeps_the_name_as_text(
    cli, workspace, folder, exported, tmp_path
):
    assert (
        "latitude and longitude"
        in cli("export", folder.id, "--workspace", workspace.path, "--task43", tmp_path / "x").err
    )
    header = json.JSONDecoder().raw_decode(
        exported("task43", "--latitude", 54.5, "--longitude", -3).read_text()
    )[0]
    assert (header["name"], header["latitude_ddeg"]) == (f"'{HOSTILE}", 54.5)


def test_a_tab_file_by_hand():
    lines = wasp_tab(
        assessed(device([90], [0.5, 1, 1.5, 2.9], direction=[350, 10, 14, 90])), 0, (55, 8)
    ).splitlines()
    assert [line.split() for line in lines[1:3]] == [["55.00000", "8.00000", "90.00"], ["12", "1.00", "0.00"]]
    assert np.array(lines[3].split(), float)[[0, 3]].tolist() == [75, 25]
    np.testing.assert_allclose(
        np.loadtxt(lines[4:])[:, [0, 1, 4]], [[1, 333.333, 0], [2, 666.667, 0], [3, 0, 1000]]
    )


def test_the_workbook_has_flags_and_no_formula(exported):
    book = openpyxl.load_workbook(io.BytesIO(exported("excel").read_bytes()))
    head, *rows = book["Data"].values
    assert (len(rows), head[-2:], rows[0][-2:], rows[19][-2:], rows[18][-2:]) == (
        800,
        ("kept", "removed_by"),
        (0, "review"),
        (0, "shear_gradient"),
        (1, None),
    )
    assert abs((rows[2][0] - rows[0][0]).total_seconds() - 600) < 0.01
    hostile = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == HOSTILE]
    assert (len(hostile), {cell.data_type for cell in hostile}) == (6, {"s"})


def test_simulated_data_says_so_in_every_export(cli, tmp_path):
    kinds = ("csv", "wide", "task43", "tab", "decisions")
    options = [part for kind in kinds for part in (f"--{kind}", tmp_path / kind)]
    assert cli("export", "demo", "--workspace", tmp_path / "w", "--device", "dual", *options).status == 0
    unknown = cli("export", "dem", "--workspace", tmp_path / "w", *options)
    assert unknown.status == 2 and "no campaign 'dem'" in unknown.err and "(demo)" in unknown.err
    assert all("simulated" in (tmp_path / kind).read_text()[:600].lower() for kind in kinds)
    assert all(windsieve.load(tmp_path / kind).simulated for kind in kinds[:3])


def test_a_bundle_gives_identical_figures_elsewhere(workspace, folder, exported, tmp_path, monkeypatch):
    path = exported("bundle")
    monkeypatch.setenv("WINDSIEVE_CACHE", str(tmp_path / "other cache"))
    elsewhere = Workspace(tmp_path / "elsewhere")
    copy, _ = import_into(elsewhere, path)
    assert summarise(assess(elsewhere.open(copy))) == summarise(assess(workspace.open(folder.id)))
    assert (elsewhere.folder(copy).log.dump(), elsewhere.folder(copy).description()) == (
        folder.log.dump(),
        folder.description(),
    )
    assert all(
        name.endswith(".json") or name.startswith("originals/") for name in zipfile.ZipFile(path).namelist()
    )


@pytest.mark.parametrize("damage", ["cut", "flipped byte", "changed original", "changed log", "missing file"])
def test_a_damaged_bundle_is_refused_whole(exported, write, tmp_path, damage):
    data = exported("bundle").read_bytes()
    if damage in ("cut", "flipped byte"):
        data = data[:-500] if damage == "cut" else data[:5000] + bytes([data[5000] ^ 1]) + data[5001:]
    else:
        source, out = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        with zipfile.ZipFile(out, "w") as target:
            for name in source.namelist()[: -1 if damage == "missing file" else None]:
                changed = name.startswith(
                    {"changed original": "originals", "changed log": "log"}.get(damage, "?")
                )
                target.writestr(name, source.read(name) + b" " * changed)
        data = out.getvalue()
    elsewhere = Workspace(tmp_path / "elsewhere")
    with pytest.raises(InputError, match=r"b\.zip: the bundle is damaged"):
        import_into(elsewhere, write("b.zip", data))
    assert not list(elsewhere.path.glob("*"))


def body_of(campaign, **options):
    out = io.BytesIO()
    write_report(campaign, assess(campaign), out, **options)
    return out.getvalue().decode().split("<script>")[0]


def test_the_report_keeps_names_as_text_and_leaves_out_empty_sections(workspace, folder):
    campaign = workspace.open(folder.id)
    body = body_of(campaign)
    assert "<img" not in body
    assert "&lt;img src=x" in body
    assert [
        title in body
        for title in (
            "<h2>Verification",
            "<h2>Review log",
            "<h2>Pinned",
            "<h2>Uncertainty",
            "<h2>Buoy",
            "<h2>Scanning",
        )
    ] == [True] * 3 + [False] * 3
    assert all(digest in body for _, digest in campaign.files)
    assert (
        "cannot be drawn" in body,
        "internal remark" in body,
        "internal remark" in body_of(campaign, notes=True),
    ) == (False, False, True)
    assert "<h2>Verification" not in body_of(campaign, sections=["filters"])


def test_neutral_names_leave_no_site_device_or_file_name(workspace, folder):
    body = body_of(
        with_neutral_names(workspace.open(folder.id)),
        sections=["campaign", "assumptions", "filters", "verification"],
    )
    assert ("HYPERLINK" in body, "secret" in body.lower(), "Site A" in body) == (False, False, True)


def test_check_writes_the_same_report(cli, write, tmp_path):
    assert (
        cli("check", write("a.csv", wide_csv({"Speed 80m": [5, 7]})), "--report", tmp_path / "r.html").status
        == 0
    )
    assert "mean wind speed of 6.00 m/s" in (tmp_path / "r.html").read_text("utf-8")


def test_the_periods_on_which_two_scenarios_differ():
    lidar = device([80], [1, 5, 5, 20, 21, 5])
    total, found = differences(
        assessed(lidar, {"plausible_range.minimum": 2}),
        assessed(lidar, {"plausible_range.maximum": 10}),
        0,
        9,
    )
    assert (total, [period[2:] for period in found]) == (2, [(2, 0, 20.5), (0, 1, 1)])
