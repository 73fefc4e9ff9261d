"""From a campaign's folder to its devices, through memory and the cache."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.assessment.settings import Settings
from windsieve.analysis.demo.devices import DEMO_IDS
from windsieve.analysis.ingest.assemble import fast_data
from windsieve.analysis.ingest.dual_device import dual_supply
from windsieve.analysis.ingest.flips import WEIGHED, unflipped
from windsieve.analysis.ingest.supply import Supplier
from windsieve.analysis.model.decisions import Decision
from windsieve.analysis.model.deferred import deferred
from windsieve.analysis.model.devices import Device, Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.memo import Memo
from windsieve.analysis.review.following import Follower
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.workspace.description import Description, DeviceEntry
from windsieve.analysis.workspace.folder import CampaignFolder
from windsieve.analysis.workspace.grids import Grids, Recipe

_DESCRIBED = ("id", "name", "instrument", "floats", "role", "simulated", "defaults", "position")


class Opener:
    """Holds only what any user of the same files would get, so two tabs cannot affect each other."""

    def __init__(self, cache: Cache) -> None:
        self._grids = Grids(cache)
        self._recipes = Memo(32)
        self._decisions = Memo(16)
        self._followers = Memo(4)

    def open(self, folder: CampaignFolder, description: Description, supplier: Supplier) -> Campaign:
        found, problems, state = {}, [], (folder.path, description.fingerprint)
        for entry in description.devices:
            try:
                if device := self._device(state, supplier, entry, description.demo):
                    found[entry.id] = device
            except InputError as error:
                problems.append(str(error))
        devices = tuple(self._without_flips(found, description.device(name)) for name in found)
        first = {name: Settings().set(changes) for name, changes in supplier.first_settings().items()}
        return Campaign(
            name=description.name,
            devices=devices,
            id=folder.id,
            settings=first | folder.log.settings(),
            decisions=self._followed(folder, description, supplier, devices),
            problems=tuple(problems),
            files=tuple((file.name, file.sha256) for file in description.files if not file.problem),
            criteria=description.criteria,
            pins=description.pins,
            paperwork=description.paperwork,
            logo=description.logo,
            spectra=supplier.spectra(devices),
            motions=supplier.motions(),
            scanners=supplier.scanners,
            pairing=description.pairing,
            power_curve=description.power_curve,
            month_start=description.month_start,
        )

    def _followed(
        self,
        folder: CampaignFolder,
        description: Description,
        supplier: Supplier,
        devices: tuple[Device, ...],
    ) -> tuple[Decision, ...]:
        state = (folder.path, description.fingerprint, *(device.id for device in devices))

        def follow() -> tuple[Decision, ...]:
            follower = self._followers.get(
                state, lambda: Follower(devices, supplier.readings, description.heirs)
            )
            return follower.followed(folder.log.decisions(), description.anchors)

        count = folder.log.decision_count()
        return self._decisions.get((state, count), follow) if count else ()

    def _device(
        self, state: Hashable, supplier: Supplier, entry: DeviceEntry, is_demo: bool
    ) -> Device | None:
        # Listing a thousand files again on every slider move would cost more than filtering them.
        recipe = self._recipes.get((state, entry.id), lambda: recipe_of(supplier, entry))
        if recipe is None:
            return None
        described = {name: getattr(entry, name) for name in _DESCRIBED}
        whole = partial(self._assemble, recipe, described)
        # The demo's first page needs one device of seven. As they come, none can fail to load.
        if is_demo and entry.id in DEMO_IDS and entry.setup == Setup():
            return deferred(whole, **described)
        return whole()

    def _assemble(self, recipe: Recipe, described: dict[str, Any]) -> Device:
        supply, assembled = recipe.supply, self._grids.assembled(recipe)
        return Device(
            **described,
            profiles=assembled.profiles,
            summary=assembled.summary,
            fast=supply.fast or fast_data(assembled, supply.sources, recipe.setup),
            provenance=assembled.provenance,
        )

    def _without_flips(self, devices: dict[str, Device], entry: DeviceEntry) -> Device:
        device, against = devices[entry.id], entry.setup.unflip
        if against is None:
            return device
        guide = devices.get(against.removeprefix(WEIGHED))
        fixed = device.profiles.derived.get(
            ("unflipped", against, guide and guide.profiles.token),
            lambda: unflipped(device, against, devices),
        )
        return replace(device, profiles=fixed.profiles, summary=fixed.summary)


def recipe_of(supplier: Supplier, entry: DeviceEntry) -> Recipe | None:
    supply = (
        dual_supply(supplier.scanners(), entry.dual, entry.defaults == 1)
        if entry.dual
        else supplier.supply(entry.id)
    )
    if supply is None:
        return None
    return Recipe(supply, entry.setup.model_copy(update={"cup_rule": entry.cup_rule, "unflip": None}))
