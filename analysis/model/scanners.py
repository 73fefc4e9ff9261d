"""A scanning lidar, whose rays come six hours at a time and are never all in memory."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from windsieve.analysis.model.arrays import Floats
from windsieve.analysis.model.rays import Rays, joined

CHUNK_MS = 6 * 3_600_000


@dataclass(frozen=True)
class Chunk:
    """Six hours of one lidar, as a recipe that any worker can follow."""

    key: tuple[object, ...]
    read: Callable[[tuple[float, ...] | None], Rays]  # at these ranges, or at all
    flipped: bool = False

    def load(self, ranges: tuple[float, ...] | None = None) -> Rays:
        rays = self.read(ranges)
        return replace(rays, radial=-rays.radial) if self.flipped else rays


@dataclass(frozen=True, eq=False)
class Scanner:
    name: str
    chunks: dict[int, Chunk]
    first: int  # ms
    last: int
    ranges: Floats
    beams: Floats  # beam x (azimuth, elevation, rays), commonest first
    formats: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    @property
    def key(self) -> tuple[object, ...]:
        return tuple(chunk.key for chunk in self.chunks.values())

    def with_sign(self, flipped: bool) -> "Scanner":
        return replace(
            self, chunks={n: Chunk((*c.key, flipped), c.read, flipped) for n, c in self.chunks.items()}
        )

    def window(self, start: int, end: int) -> Rays | None:
        """The rays of a short period, in ms."""
        blocks = [
            self.chunks[n].load()
            for n in range(start // CHUNK_MS, (end - 1) // CHUNK_MS + 1)
            if n in self.chunks
        ]
        blocks = [
            part for block in blocks if len(part := block.take((block.times >= start) & (block.times < end)))
        ]
        return joined(blocks) if blocks else None
