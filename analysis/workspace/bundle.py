"""A campaign as one zip: its description and log as JSON, the users' own files, and its issued reports."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

from windsieve.analysis.demo.devices import DEMO_ID
from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import DamagedError, InputError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.workspace.description import Description, parse_description
from windsieve.analysis.workspace.disk import make_folder, replacing, storage, sync_folder
from windsieve.analysis.workspace.folder import DESCRIPTION, CampaignFolder
from windsieve.analysis.workspace.stored_files import Stored, stored_files
from windsieve.analysis.workspace.workspace import LONGEST_NAME, Workspace

MANIFEST = "windsieve-bundle.json"
FORMAT = 1
_LOG = "log.json"
FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError)


def new_archive(stream: IO[bytes]) -> zipfile.ZipFile:
    return zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3)


def write_bundle(folder: CampaignFolder, stream: IO[bytes]) -> None:
    with new_archive(stream) as archive:
        pack(folder, archive)


def pack(folder: CampaignFolder, archive: zipfile.ZipFile, prefix: str = "", whole: bool = True) -> int:
    """Gives the number of lost or damaged files that it left out. If `whole`, none that is listed may be."""
    with folder.locked() as description:
        folder.log.check()
        texts = {
            DESCRIPTION: description.model_dump_json(indent=1).encode(),
            _LOG: json.dumps(folder.log.dump()).encode(),
        }
        files = stored_files(folder)
        lost = [digest for digest, stored in files.items() if not stored.is_sound()]
        for entry in description.files:
            if whole and entry.sha256 in lost:
                files[entry.sha256].check()
        hashes = {name: hashlib.sha256(text).hexdigest() for name, text in texts.items()}
        # First, so that even a bundle that was cut short can be told from an ordinary zip.
        manifest = {"format": FORMAT, "sha256": hashes, "lost": lost}
        archive.writestr(prefix + MANIFEST, json.dumps(manifest, indent=1))
        for name, text in texts.items():
            archive.writestr(prefix + name, text)
        for stored in files.values():
            if stored.sha256 not in lost:
                archive.write(stored.file.path, prefix + _member(stored))
        return len(lost)


def _member(stored: Stored) -> str:
    return "/".join(stored.file.path.parts[-2:])


def is_bundle(file: InputFile) -> bool:
    return has_manifest(file, MANIFEST)


def has_manifest(file: InputFile, manifest: str) -> bool:
    start = file.start[: 30 + len(manifest)]
    if start[30:] == manifest.encode() or start[:2] != b"PK":
        return start[30:] == manifest.encode()
    try:
        with zipfile.ZipFile(file.path) as archive:
            return manifest in archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


@contextmanager
def opened(file: InputFile) -> Iterator[zipfile.ZipFile]:
    try:
        with storage("open the bundle"), zipfile.ZipFile(file.path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.ARCHIVE_BYTES:
                raise InputError(
                    f"{file.name}: it unpacks to more than the limit of {limits.size(limits.ARCHIVE_BYTES)}."
                )
            yield archive
    except (*FAULTS, DamagedError) as error:
        raise InputError(
            f"{file.name}: the bundle is damaged, and nothing was imported. Copy it again."
        ) from error


def open_bundle(workspace: Workspace, file: InputFile) -> str:
    """A new campaign, or an error and nothing at all."""
    with opened(file) as archive:
        return unpack(workspace, archive, packed_in(archive, file.name))


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > limits.FILE_BYTES:
        raise ValueError(name)
    return archive.read(name)


class Packed(NamedTuple):
    prefix: str
    description: Description
    log: dict[str, list[Any]]
    lost: list[str]


def packed_in(archive: zipfile.ZipFile, name: str, prefix: str = "") -> Packed:
    manifest: Any = json.loads(read_member(archive, prefix + MANIFEST))
    if manifest["format"] > FORMAT:
        raise InputError(f"{name} was made by a newer Windsieve. Update Windsieve to open it.")
    texts = {entry: read_member(archive, prefix + entry) for entry in (DESCRIPTION, _LOG)}
    if any(hashlib.sha256(text).hexdigest() != manifest["sha256"][entry] for entry, text in texts.items()):
        raise ValueError("hash")
    description = parse_description(texts[DESCRIPTION], name)
    return Packed(prefix, description, json.loads(texts[_LOG]), manifest.get("lost", []))


def unpack(workspace: Workspace, archive: zipfile.ZipFile, packed: Packed, wanted_id: str = "") -> str:
    with workspace.building(wanted_id) as folder:
        make_folder(folder.path)
        folder.log.create()
        folder.log.restore(packed.log)
        description = packed.description
        if folder.id != DEMO_ID:  # which is always listed, under this very name
            description = description.changed(name=workspace.free_name(description.name[:LONGEST_NAME]))
        folder.create(description)
        files = [stored for stored in stored_files(folder).values() if stored.sha256 not in packed.lost]
        for stored in files:
            _extract(archive, packed.prefix + _member(stored), stored)
        _sync(files)
    return folder.id


def mend_from(archive: zipfile.ZipFile, folder: CampaignFolder) -> int:
    """Puts back the campaign's lost and damaged files that the archive holds, and gives their number."""
    members = {"/".join(name.split("/")[-2:]): name for name in archive.namelist()}
    with folder.locked():
        files = [s for s in stored_files(folder).values() if _member(s) in members and not s.is_sound()]
        for stored in files:
            _extract(archive, members[_member(stored)], stored)
        _sync(files)
    return len(files)


def _extract(archive: zipfile.ZipFile, member: str, stored: Stored) -> None:
    make_folder(stored.file.path.parent)
    with archive.open(member) as source, replacing(stored.file.path, one_of_many=True) as target:
        digest = hashlib.sha256()
        while block := source.read(limits.MEGABYTE):
            digest.update(block)
            target.write(block)
        if digest.hexdigest() != stored.sha256:
            raise ValueError("hash")


def _sync(files: list[Stored]) -> None:
    for path in {stored.file.path.parent for stored in files}:
        sync_folder(path)
