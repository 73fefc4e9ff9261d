"""Campaigns on disk, and what happens when things go wrong around them."""

import errno
import json
import os
import pickle
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from samples import FORMATS, import_into, wide_csv

from windsieve import InputError, Settings, Workspace, assess, summarise
from windsieve.analysis import readers
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.runtime import cache as cache_module
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.workspace.arranging import move_files, remove_files
from windsieve.analysis.workspace.disk import filling
from windsieve.analysis.workspace.importing import add_files
from windsieve.analysis.workspace.rereading import read_again
from windsieve.analysis.workspace.stored_files import check_originals


def day(number):
    return wide_csv({"Speed 80m": [number] * 144}, f"2023-01-{number:02}")


def speeds(workspace, campaign):
    return np.unique(Workspace(workspace.path).open(campaign).device().profiles.speed).tolist()


@pytest.fixture
def campaign(workspace, write):
    return import_into(workspace, write("mast 20230101.csv", day(1)))[0]


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that get parsed."""
    names, read = [], readers.read
    monkeypatch.setattr(
        readers, "read", lambda document, *rest: names.append(document.name) or read(document, *rest)
    )
    return names


def test_files_group_into_devices_and_a_bad_one_is_named(workspace, write):
    files = [
        write(name, text)
        for name, text in (
            ("a.sta", FORMATS["WindCube v2"]),
            ("b.dat", FORMATS["Campbell TOA5"]),
            ("c.txt", "hello"),
        )
    ]
    campaign, result = import_into(workspace, *files)
    opened = Workspace(workspace.path).open(campaign)
    assert [(device.name, device.role) for device in opened.devices] == [
        ("WindCube WLS7-1", "test"),
        ("North mast", "reference"),
    ]
    assert (opened.name, result.loaded, result.problems[0][:6]) == ("WindCube WLS7-1", 2, "c.txt:")
    assert [
        workspace.folder(campaign).original(entry).path.read_bytes()
        for entry in workspace.folder(campaign).description().files
    ] == [f.read_bytes() for f in files]


def test_adding_a_day_parses_that_day_only_and_the_same_file_nothing(workspace, campaign, write, parsed):
    for name in ("mast 20230102.csv", "copy.csv"):
        import_into(workspace, write(name, day(2)), campaign=campaign)
    assert (speeds(workspace, campaign), parsed) == ([1, 2], ["mast 20230102.csv"])


def test_ambiguous_dates_wait_for_an_answer(workspace, write):
    campaign, _ = import_into(workspace, write("m.csv", "Time,Speed 80m\n01/02/2024 00:00,5\n"))
    (entry,) = (folder := workspace.folder(campaign)).description().files
    assert entry.state == "dates"
    read_again(folder, workspace.cache, [entry.sha256], order="month-first")
    assert str(workspace.open(campaign).device().profiles.times[0]) == "2024-01-02T00:00:00"


def test_moving_and_removing_files(workspace, campaign, write):
    import_into(workspace, write("other.csv", day(2)), campaign=campaign)
    folder = workspace.folder(campaign)
    first, second = folder.description().files
    move_files(folder, [second.sha256], first.device)
    import_into(workspace, write("other 2023.csv", day(3)), campaign=campaign)
    remove_files(folder, [first.sha256])
    assert (len(workspace.open(campaign).devices), speeds(workspace, campaign)) == (1, [2, 3])
    assert (folder.original(first).path.exists(), len(folder.log.changes())) == (False, 6)


@pytest.mark.parametrize("reading", [False, True], ids=["while storing", "while reading"])
def test_a_cancelled_import_changes_nothing(workspace, campaign, write, reading):
    def cancel(done, total, name):
        if (done, total, bool(name)) == (1, 2, reading):
            raise InputError("cancelled")

    files = [InputFile(f"mast 2023010{n}.csv", write(f"{n}.csv", day(n))) for n in (2, 3)]
    cache = Cache(files[0].path.parent / "cache")
    with pytest.raises(InputError, match="cancelled"), cache.postponing():
        add_files(workspace.folder(campaign), cache, files, progress=cancel)
    assert list(cache._store) == []
    assert (speeds(workspace, campaign), len(list(workspace.path.glob("*/originals/*")))) == ([1], 1)


KILLED = """
import os, shutil, sys, pathlib
from windsieve import Settings, Workspace
from samples import import_into
steps = iter(range(int(sys.argv[1]), -1, -1))
def dying(call):
    def step(*arguments):
        next(steps) or os._exit(9)
        call(*arguments)
        next(steps) or os._exit(9)
    return step
os.replace, shutil.copyfileobj = dying(os.replace), dying(shutil.copyfileobj)
import_into(Workspace(sys.argv[2]), *map(pathlib.Path, sys.argv[4:]), campaign=sys.argv[3])
"""


@pytest.mark.parametrize("step", [0, 3, 4, 5])
@pytest.mark.slow
def test_killed_during_an_import_the_campaign_is_old_or_new_and_whole(workspace, campaign, write, step):
    files = [write(f"mast 2023010{n}.csv", day(n)) for n in (2, 3)]
    died = subprocess.run(
        [sys.executable, "-c", KILLED, str(step), workspace.path, campaign, *files],
        cwd=Path(__file__).parent,
        check=False,
    )
    assert (died.returncode, speeds(workspace, campaign)) == (9, [1, 2, 3] if step == 5 else [1])
    import_into(workspace, *files, campaign=campaign)
    assert (speeds(workspace, campaign), list(workspace.path.rglob("*.partial"))) == ([1, 2, 3], [])
    check_originals(workspace.folder(campaign))


@pytest.mark.slow
def test_killed_in_the_middle_of_a_save_the_old_settings_stand(workspace, campaign):
    log, device = workspace.folder(campaign).log, workspace.open(campaign).device().id
    log.save_settings(device, Settings.preset("iec"))
    script = (
        "import os, sys, pathlib; from windsieve.analysis.workspace.log import Log\n"
        "with Log(pathlib.Path(sys.argv[1]))._writing('') as db:\n"
        "    db.execute('PRAGMA cache_size = 1')\n"
        "    db.executemany(\"INSERT INTO settings VALUES (NULL, '', '', ?, '', ?)\", [(sys.argv[2], "
        "'{}' + ' ' * 9999)] * 200); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, log.path, device], check=False).returncode == 9
    assert assess(Workspace(workspace.path).open(campaign)).settings.preset_name() == "iec"


@pytest.mark.parametrize("fault", ["deleted", "garbled", "garbled index", "unwritable", "new code"])
def test_a_lost_or_stale_cache_is_rebuilt_with_the_same_results(write, tmp_path, monkeypatch, parsed, fault):
    monkeypatch.setenv("WINDSIEVE_CACHE", str(tmp_path / "first"))
    workspace = Workspace(tmp_path / "w")
    campaign, _ = import_into(workspace, write("a.csv", wide_csv({"Speed 80m": np.arange(6000) % 20})))
    before = summarise(assess(workspace.open(campaign)))
    workspace.cache._store.close()
    second = Path(shutil.copytree(tmp_path / "first", tmp_path / "second"))
    monkeypatch.setenv(
        "WINDSIEVE_CACHE", str(second / "entries/cache.db/x" if fault == "unwritable" else second)
    )
    if fault == "deleted":
        shutil.rmtree(second)
    if fault == "new code":
        monkeypatch.setattr(cache_module, "code_version", lambda: "another")
    for path in second.rglob({"garbled": "*.val", "garbled index": "cache.db"}.get(fault, "nothing")):
        path.write_bytes(
            bytes(100) + path.read_bytes()[100:]
            if fault == "garbled index"
            else path.read_bytes()[:-9] + b"\1" * 9
        )
    assert (summarise(assess(Workspace(workspace.path).open(campaign))), parsed) == (before, ["a.csv"] * 2)


def test_the_cache_never_unpickles(tmp_path, monkeypatch):
    cache = Cache(tmp_path / "cache")
    cache._store.set("planted", ["not bytes"])
    monkeypatch.setattr(pickle, "load", lambda *_: pytest.fail("unpickled"))
    assert cache.get("planted", bytes) is None


@pytest.mark.parametrize(
    ("code", "message"), [(errno.ENOSPC, "the disk is full"), (errno.EROFS, "read-only")]
)
def test_a_full_or_read_only_disk_says_so_and_harms_nothing(
    workspace, campaign, write, monkeypatch, code, message
):
    def refuse(_):
        raise OSError(code, os.strerror(code))

    path, folder = write("mast 20230102.csv", day(2)), workspace.folder(campaign)
    before = folder.description(), folder.log.changes()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        for attempt in (
            lambda: import_into(workspace, path, campaign=campaign),
            lambda: import_into(workspace, path),
            lambda: folder.edit(lambda d: d.changed(name="x"), "x"),
        ):
            with pytest.raises(InputError, match=message):
                attempt()
    assert (
        (folder.description(), folder.log.changes()),
        speeds(workspace, campaign),
        len(workspace.campaigns()),
    ) == (before, [1], 2)


def test_a_port_in_use_says_so(cli, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("--workspace", tmp_path, "--port", taken.getsockname()[1], "--no-browser")
    assert (result.status, "choose another --port" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("campaign.json", "{", "is damaged"),
        ("campaign.json", '{"format": 99, "name": "X"}', "newer Windsieve"),
        ("log.sqlite", "junk" * 99, "log"),
        ("log.sqlite", None, "missing"),
    ],
)
def test_one_damaged_or_newer_campaign_is_left_alone_and_the_others_open(
    workspace, campaign, write, name, content, message
):
    broken, _ = import_into(workspace, write("b.csv", day(2)))
    path = workspace.path / broken / name
    path.unlink() if content is None else path.write_text(content)
    with pytest.raises(InputError, match=message):
        workspace.open(broken)
    assert (
        len(workspace.campaigns()),
        speeds(workspace, campaign),
        path.read_text() if path.exists() else None,
    ) == (3, [1], content)


@pytest.mark.parametrize("name", ["../workspace", "/", "", "a/../b"])
def test_a_campaign_id_is_never_a_path(workspace, campaign, name):
    with pytest.raises(InputError, match="no campaign"):
        workspace.delete(name)
    assert speeds(workspace, campaign) == [1]


def test_a_workspace_of_format_1_opens_whole(tmp_path):
    stored = Path(__file__).parent / "stored" / "format-1"
    workspace = Workspace(shutil.copytree(stored / "workspace", tmp_path / "w"))
    copy, _ = import_into(workspace, stored / "bundle.zip")
    expected = json.loads((stored / "expected.json").read_text("utf-8"))
    assert [mapping.name for mapping in workspace.mappings()] == ["Logger"]
    for name in (expected["id"], copy):
        campaign = workspace.open(name)
        assert (campaign.problems, len(campaign.decisions), [pin.caption for pin in campaign.pins]) == (
            (),
            3,
            ["Top height"],
        )
        assert (
            campaign.criteria.points_per_bin,
            list(workspace.folder(name).log.scenarios(campaign.device().id)),
        ) == (5, ["Loose"])
        assert (
            len(campaign.scanners()),
            len(campaign.spectra),
            campaign.raw_settings["scanning.recovery"],
        ) == (2, 1, 5)
        for device, figures in expected["devices"].items():
            found = assess(campaign, device=device)
            assert [
                found.profiles.first,
                *found.profiles.heights,
                found.kept.sum(),
                found.profiles.speed[found.kept].mean(),
            ] == pytest.approx(figures)


@pytest.mark.parametrize("links", [True, False])
def test_only_our_own_temporary_copy_is_linked_into_a_campaign(links, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not links:
        monkeypatch.setattr(os, "link", unsupported)
    (home := tmp_path / "originals").mkdir()
    (home / "left").write_bytes(b"half")
    for name in ("theirs", "ours"):
        (tmp_path / name).write_bytes(b"whole")
    with filling(home) as put:
        put(InputFile("a.csv", tmp_path / "theirs"), "copied")
        put(InputFile("b.csv", tmp_path / "ours", temporary=True), "linked")
        put(InputFile("b.csv", tmp_path / "ours", temporary=True), "left")
    assert (home / "linked").samefile(tmp_path / "ours") == links
    (tmp_path / "theirs").write_bytes(b"edited since")
    (tmp_path / "ours").unlink()
    assert {path.name: path.read_bytes() for path in home.iterdir()} == dict.fromkeys(
        ("copied", "linked", "left"), b"whole"
    )


def test_what_waits_for_the_cache_is_served_and_is_not_written_after_a_delete(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_module, "_MOST_WAITING", 10)
    cache = Cache(tmp_path / "cache")
    with cache.postponing():
        for key in ("first", "second", "too many"):
            cache.keep(key, key.encode(), memoryview, 5)
        assert [key for key in ("first", "second", "too many") if cache.holds(key)] == ["too many"]
        assert cache.fetch("first", lambda: pytest.fail("made again"), memoryview, bytes) == b"first"
        assert cache.keep_only({"first"})
        cache.keep("last", b"last", memoryview, 5)
    assert [cache.get(key, bytes) for key in ("first", "second", "last")] == [b"first", None, b"last"]
