"""The ways back from lost files, damage, a kill and a power cut."""

import io
import os
import random
import sqlite3
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from samples import import_into, wide_csv

from windsieve import InputError, Settings, Workspace, assess, summarise
from windsieve.analysis.model.decisions import Decision
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.workspace.arranging import remove_files
from windsieve.analysis.workspace.backup import write_backup
from windsieve.analysis.workspace.issues import Order, issues
from windsieve.analysis.workspace.issuing import Document, issue_report
from windsieve.analysis.workspace.recovery import examine, repair
from windsieve.analysis.workspace.staging import Staging
from windsieve.cli import main

FIRST = to_slot("2023-01-01")


@pytest.fixture
def files(write):
    return [
        write(f"mast 2023010{n}.csv", wide_csv({"Speed 80m": [n, 2 * n] * 72}, f"2023-01-0{n}"))
        for n in (1, 2)
    ]


def work_on(workspace, folder):
    device = folder.description().devices[0].id
    folder.log.save_settings(device, Settings().set({"hub.height": 80}))
    issue_report(workspace, folder, Order(kind="plain"), lambda *_: Document("r.txt", b"the report"))
    folder.edit(lambda d: d.with_device(device, name="North mast"), "Renamed")
    folder.log.decide([Decision(device, FIRST, FIRST + 50, None, "reject")], "last")


@pytest.fixture
def folder(workspace, files):
    found = workspace.folder(import_into(workspace, *files)[0])
    work_on(workspace, found)
    return found


@pytest.fixture
def afresh(tmp_path, monkeypatch):
    """All that a campaign holds, read with no memory and no cache."""
    caches = (tmp_path / f"cache {n}" for n in range(99))

    def read(folder):
        monkeypatch.setenv("WINDSIEVE_CACHE", str(next(caches)))
        campaign = Workspace(folder.path.parent).open(folder.id)
        assessment = assess(campaign)
        return summarise(assessment), dict(assessment.settings), campaign.problems, issues(folder.log)

    return read


def backup_of(workspace, write, complete=True):
    stream = io.BytesIO()
    assert write_backup(workspace, stream) is complete
    return write("backup.zip", stream.getvalue())


def _flip(path):
    data = bytearray(path.read_bytes())
    data[-3] ^= 1
    path.write_bytes(data)


DAMAGE = {
    "deleted": Path.unlink,
    "emptied": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "overwritten": lambda path: path.write_bytes(b"\xfe" * path.stat().st_size),
}


@pytest.mark.parametrize("harm", [Path.unlink, DAMAGE["cut short"], _flip])
def test_adding_a_lost_or_damaged_original_again_repairs_the_campaign(
    workspace, folder, files, write, afresh, harm
):
    before, described = afresh(folder), folder.description()
    harm(folder.original(described.files[0]).path)
    with pytest.raises(InputError, match=r"mast 20230101.csv: the stored copy .* add the same file"):
        afresh(folder)
    assert [lost.file.name for lost in examine(folder).lost] == ["mast 20230101.csv"]
    _, result = import_into(
        workspace, write("renamed.csv", files[0].read_bytes()), files[1], campaign=folder.id
    )
    assert str(result) == "1 file repaired, 1 file already in the campaign"
    assert (afresh(folder), folder.description()) == (before, described)


def test_a_lost_original_dropped_outside_its_campaign_repairs_it_too(workspace, folder, files, write, afresh):
    before, lost = afresh(folder), folder.original(folder.description().files[0]).path
    lost.unlink()
    campaign, result = import_into(workspace, *files)
    assert (campaign, str(result), len(workspace.campaigns())) == (folder.id, "1 file repaired", 2)
    # With a file that is new, the drop is a new campaign, as is one that repairs nothing.
    lost.unlink()
    campaign, result = import_into(workspace, files[0], write("other.csv", wide_csv({"Speed 60m": [7, 8]})))
    assert campaign != folder.id and "1 lost file of other campaigns put back" in str(result)
    assert import_into(workspace, *files)[0] != folder.id and afresh(folder) == before


def test_an_export_does_not_move_on_to_another_device_when_a_file_is_lost(
    workspace, folder, write, tmp_path, monkeypatch, capsys
):
    import_into(workspace, write("buoy.csv", wide_csv({"Speed 60m": [7, 8]})), campaign=folder.id)
    folder.original(folder.description().files[0]).path.unlink()
    monkeypatch.setenv("WINDSIEVE_CACHE", str(tmp_path / "cold"))
    export = ["export", folder.id, "--workspace", str(workspace.path), "--csv", str(tmp_path / "out.csv")]
    for chosen in ([], ["--device", "North mast"]):
        assert main([*export, *chosen]) == 2
        assert "mast 20230101.csv: the stored copy is missing" in capsys.readouterr().err
    assert main([*export, "--device", "Buoy"]) == 0


def test_a_backup_repairs_what_only_an_issued_report_cites_without_adding_it(workspace, folder, write):
    entry = folder.description().files[0]
    remove_files(folder, [entry.sha256])
    backup = backup_of(workspace, write)
    folder.original(entry).path.unlink()
    folder.document(issues(folder.log)[0]).path.unlink()
    assert [lost.file.name for lost in examine(folder).lost] == ["mast 20230101.csv", "Issued report 1"]
    assert str(import_into(workspace, backup, campaign=folder.id)[1]) == "2 files repaired"
    assert (examine(folder).lost, len(folder.description().files)) == ((), 1)


@pytest.mark.parametrize(
    ("names", "how"),
    [
        *(("log.sqlite", how) for how in DAMAGE),
        ("campaign.json", "deleted"),
        ("campaign.json", "cut short"),
        ("log.sqlite campaign.json", "overwritten"),
    ],
)
def test_a_damaged_log_or_description_stays_listed_and_is_repaired_whole(
    workspace, folder, afresh, names, how
):
    before, name = afresh(folder), folder.description().name
    for damaged in names.split():
        DAMAGE[how](folder.path / damaged)
    with pytest.raises(InputError, match=r"is damaged: .* Campaigns page"):
        workspace.open(folder.id)
    assert folder.id in [listing.id for listing in workspace.campaigns()]
    assert examine(folder).known.name == name
    assert repair(workspace, folder.id).startswith("Restored the")
    assert afresh(folder) == before
    assert bool(list(folder.path.glob(f"damaged-*-{damaged}"))) == (how != "deleted")


def test_one_wrong_bit_in_the_log_is_found_or_does_no_harm(workspace, folder):
    rng, entries, stored = random.Random(1), folder.log.dump(), folder.log.path.read_bytes()
    spare, used = folder.log.spare.path.read_bytes(), [at for at, byte in enumerate(stored) if byte]
    for _ in range(60):
        garbled = bytearray(stored)
        garbled[rng.choice(used)] ^= 1 << rng.randrange(8)
        folder.log.path.write_bytes(garbled)
        folder.log.spare.path.write_bytes(spare)
        assert examine(folder).log or folder.log.dump() == entries
    folder.log.path.write_bytes(stored.replace(b"reject", b"accept"))
    repair(workspace, folder.id)
    assert [entry.decision for entry in folder.log.decisions()] == ["reject"]


def test_with_a_torn_spare_or_none_the_loss_is_stated_and_cited_files_stay(workspace, folder, files):
    entry = folder.description().files[0]
    remove_files(folder, [entry.sha256])
    folder.log.spare.path.write_bytes(folder.log.spare.path.read_bytes()[:-200])
    DAMAGE["overwritten"](folder.log.path)
    assert "later entries are lost" in repair(workspace, folder.id)
    assert len(workspace.open(folder.id).decisions) == 1
    folder.log.spare.path.unlink()
    folder.log.path.unlink()
    assert "decisions are lost" in repair(workspace, folder.id)
    import_into(workspace, files[1], campaign=folder.id)
    assert (workspace.open(folder.id).decisions, folder.original(entry).path.exists()) == ((), True)


def test_a_backup_restores_elsewhere_and_overwrites_nothing_here(workspace, folder, write, tmp_path, afresh):
    mapping = ColumnMapping.model_validate_json(
        next(Path(__file__).parent.glob("stored/format-1/workspace/.mappings/*.json")).read_bytes()
    )
    workspace.save_mapping(mapping)
    before, backup, elsewhere = afresh(folder), backup_of(workspace, write), Workspace(tmp_path / "new")
    assert str(import_into(elsewhere, backup)[1]) == "1 campaign restored"
    assert (afresh(elsewhere.folder(folder.id)), elsewhere.mappings()) == (before, (mapping,))
    assert str(import_into(elsewhere, backup)[1]) == "1 campaign already here"
    folder.log.undo("last", "me", "undo")
    assert str(import_into(workspace, backup)[1]) == "1 campaign restored as a copy"
    assert (len(workspace.campaigns()), folder.log.decision_count()) == (3, 2)
    with pytest.raises(InputError, match="damaged, and nothing was imported"):
        import_into(elsewhere, write("cut.zip", backup.read_bytes()[:-300]))


def test_damage_to_one_campaign_keeps_no_other_work_out_of_a_backup(
    workspace, folder, files, write, tmp_path
):
    (workspace.path / import_into(workspace, files[0])[0] / "log.sqlite").unlink()
    folder.original(folder.description().files[1]).path.unlink()
    elsewhere = Workspace(tmp_path / "new")
    import_into(elsewhere, backup_of(workspace, write, complete=False))
    import_into(elsewhere, *files, campaign=folder.id)
    assert (elsewhere.open(folder.id).problems, elsewhere.folder(folder.id).log.decision_count()) == ((), 1)


KILLED = """
import os, shutil, sys, pathlib
from windsieve import Workspace
from samples import import_into
workspace, replace, copy, left = pathlib.Path(sys.argv[1]), os.replace, shutil.copyfileobj, 0
# Each child dies at a later copy or rename, until one gets through.
while (child := os.fork()) and os.waitpid(child, 0)[1]:
    left += 1
    print(len(Workspace(workspace).campaigns()), len(list(workspace.iterdir())), flush=True)
if not child:
    steps = iter(range(left, -1, -1))
    os.replace = lambda *names: replace(*names) if next(steps) else os._exit(9)
    shutil.copyfileobj = lambda *streams: copy(*streams) if next(steps) else os._exit(9)
    import_into(Workspace(workspace), *map(pathlib.Path, sys.argv[2:]))
    os._exit(0)
"""


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="a process for each step would be too slow")
def test_a_first_import_killed_at_any_step_leaves_nothing_behind(workspace, files):
    command = [sys.executable, "-c", KILLED, workspace.path, *files]
    after = subprocess.run(command, cwd=Path(__file__).parent, check=True, capture_output=True, text=True)
    assert (set(after.stdout.splitlines()), len(after.stdout.splitlines()) > 4) == ({"1 0"}, True)
    assert len(workspace.campaigns()) == 2


def test_tidying_leaves_an_import_that_is_running_alone(workspace):
    running = Staging(workspace.path)
    Workspace(workspace.path)
    assert running.path.is_dir()
    running.close()
    assert list(workspace.path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="the model of the disk goes by inode numbers")
def test_whatever_is_called_saved_would_outlast_a_power_cut(workspace, files, write, tmp_path, monkeypatch):
    """A disk that keeps only what was synced: a file's size, or a folder's entries, at that moment."""
    durable, levels, sync, connect = {}, [], os.fsync, sqlite3.connect

    def content(target):
        if stat.S_ISREG(os.stat(target).st_mode):
            return os.stat(target).st_size
        return {entry.name: entry.inode() for entry in os.scandir(target)}

    def synced(descriptor):
        durable[os.fstat(descriptor).st_ino] = content(descriptor)
        sync(descriptor)

    class Watched(sqlite3.Connection):
        def execute(self, query, *values):
            if query == "COMMIT":
                levels.append(super().execute("PRAGMA synchronous").fetchone()[0])
            return super().execute(query, *values)

    def check(space):
        kept = [*space.path.glob("*/campaign.json"), *space.path.glob("*/*/*")]
        for path in kept:
            assert durable.get(path.stat().st_ino) == content(path), path
        for path in (*kept, *space.path.glob("*/log.sqlite")):
            for part in (path, *path.parents[: len(path.relative_to(space.path).parts)]):
                assert durable[part.parent.stat().st_ino].get(part.name) == part.stat().st_ino, part

    elsewhere = Workspace(tmp_path / "new")
    monkeypatch.setattr(os, "fsync", synced)
    monkeypatch.setattr(
        sqlite3,
        "connect",
        lambda path, **more: connect(path, **more | ({"factory": Watched} if "log.sq" in str(path) else {})),
    )
    folder = workspace.folder(import_into(workspace, files[0])[0])
    check(workspace)
    import_into(workspace, files[1], campaign=folder.id)
    work_on(workspace, folder)
    check(workspace)
    import_into(elsewhere, backup_of(workspace, write))
    check(elsewhere)
    assert set(levels) == {3}  # EXTRA
