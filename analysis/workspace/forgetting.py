"""What the cache may keep once a campaign is deleted.

Its entries go by content and not by campaign, and older versions and removed files have left some too. So
everything goes that a remaining campaign is not known to use. The rest is computed again when needed.
"""

from collections.abc import Iterable
from itertools import count, takewhile

from windsieve.analysis.ingest.ray_store import index_key, piece_key
from windsieve.analysis.ingest.supply import Supplier
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.workspace.description import Description
from windsieve.analysis.workspace.opening import recipe_of
from windsieve.analysis.workspace.originals import reading_key


def keys_in_use(supplier: Supplier, description: Description, cache: Cache) -> Iterable[str]:
    """Those that are costly to make again: parsed files, assembled devices and stored rays."""
    for entry in description.devices:
        if not entry.dual and (recipe := recipe_of(supplier, entry)):
            yield from recipe.keys
    for file in description.files:
        yield from (reading_key(file, index) for index in range(len(file.shares)))
        if file.state == "rays":
            yield index_key(file.sha256)
            yield from takewhile(cache.holds, (piece_key(file.sha256, number) for number in count()))
