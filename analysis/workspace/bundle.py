"""A campaign as one zip: originals, description and log. It holds only JSON and the users' own files."""

import hashlib
import json
import shutil
import zipfile
import zlib
from typing import IO, Any

from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.workspace.description import parse_description
from windsieve.analysis.workspace.disk import storage
from windsieve.analysis.workspace.folder import DESCRIPTION, ORIGINALS, CampaignFolder
from windsieve.analysis.workspace.workspace import LONGEST_NAME, Workspace

MANIFEST = "windsieve-bundle.json"
FORMAT = 1
_LOG = "log.json"


def write_bundle(folder: CampaignFolder, stream: IO[bytes]) -> None:
    with (
        folder.locked() as description,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as bundle,
    ):
        texts = {
            DESCRIPTION: description.model_dump_json(indent=1).encode(),
            _LOG: json.dumps(folder.log.dump()).encode(),
        }
        hashes = {name: hashlib.sha256(text).hexdigest() for name, text in texts.items()}
        # First, so that even a bundle that was cut short can be told from an ordinary zip.
        bundle.writestr(MANIFEST, json.dumps({"format": FORMAT, "sha256": hashes}, indent=1))
        for name, text in texts.items():
            bundle.writestr(name, text)
        for entry in description.files:
            if (original := folder.original(entry)).digest() != entry.sha256:
                raise InputError(
                    f"{entry.name}: the stored copy has changed since it was loaded. "
                    "Remove it and add it again."
                )
            bundle.write(original.path, f"{ORIGINALS}/{entry.sha256}")


def is_bundle(file: InputFile) -> bool:
    with file.readable(), file.path.open("rb") as stream:
        start = stream.read(30 + len(MANIFEST))
    try:
        return start[30:] == MANIFEST.encode() or (start[:2] == b"PK" and _lists_manifest(file))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _lists_manifest(file: InputFile) -> bool:
    with zipfile.ZipFile(file.path) as archive:
        return MANIFEST in archive.namelist()


def open_bundle(workspace: Workspace, file: InputFile) -> str:
    """A new campaign, or an error and nothing at all."""
    folder = workspace.new_folder()
    try:
        with storage("open the bundle"), zipfile.ZipFile(file.path) as bundle:
            _unpack(workspace, bundle, folder, file.name)
    except BaseException as error:
        shutil.rmtree(folder.path, ignore_errors=True)
        if isinstance(
            error,
            zipfile.BadZipFile | zlib.error | EOFError | KeyError | ValueError | TypeError | RuntimeError,
        ):
            raise InputError(
                f"{file.name}: the bundle is damaged, and nothing was imported. Copy it again."
            ) from error
        raise
    return folder.id


def _unpack(workspace: Workspace, bundle: zipfile.ZipFile, folder: CampaignFolder, name: str) -> None:
    if sum(entry.file_size for entry in bundle.infolist()) > limits.ARCHIVE_BYTES:
        raise InputError(f"{name}: it unpacks to more than the limit of {limits.size(limits.ARCHIVE_BYTES)}.")

    def read(entry: str) -> bytes:
        if bundle.getinfo(entry).file_size > limits.FILE_BYTES:
            raise ValueError(entry)
        return bundle.read(entry)

    manifest: Any = json.loads(read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise InputError(f"{name} was made by a newer Windsieve. Update Windsieve to open it.")
    texts = {entry: read(entry) for entry in (DESCRIPTION, _LOG)}
    if any(hashlib.sha256(text).hexdigest() != manifest["sha256"][entry] for entry, text in texts.items()):
        raise ValueError("hash")
    description = parse_description(texts[DESCRIPTION], name)
    (folder.path / ORIGINALS).mkdir(parents=True)
    for entry in description.files:
        original = folder.original(entry)
        with bundle.open(f"{ORIGINALS}/{entry.sha256}") as source, original.path.open("wb") as target:
            shutil.copyfileobj(source, target)
        if original.digest() != entry.sha256:
            raise ValueError("hash")
    folder.log.create()
    folder.log.restore(json.loads(texts[_LOG]))
    folder.create(description.changed(name=workspace.free_name(description.name[:LONGEST_NAME])))
