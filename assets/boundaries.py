"""The outlines of municipalities, and how far a point is from each."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import facts
from packages import Packages

Point = tuple[float, float]
Ring = list[Point]

FILES = 10
KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Outline:
    code: str
    ja: str
    rings: list[Ring]


def distance(point: Point, ring: Ring) -> float:
    """In km, and 0 inside. Counting crossings needs no repair of a ring that crosses itself."""
    lat, lon = point
    km_east = KM_PER_DEGREE * math.cos(math.radians(lat))
    corners = [((x - lon) * km_east, (y - lat) * KM_PER_DEGREE) for y, x in ring]
    inside, nearest = False, math.inf
    for (x, y), (next_x, next_y) in pairwise(corners):
        dx, dy = next_x - x, next_y - y
        if (y > 0) != (next_y > 0) and x - y * dx / dy > 0:
            inside = not inside
        along = min(1, max(0, -(x * dx + y * dy) / (dx * dx + dy * dy or 1)))
        nearest = min(nearest, math.hypot(x + along * dx, y + along * dy))
    return 0 if inside else nearest


def read_outlines(packages: Packages) -> Iterator[Outline]:
    """One for each area of landslide alerts, which is a municipality or a part of one."""
    for number in range(FILES):
        for feature in json.loads(packages.jma_json(f"landslides_{number}"))["features"]:
            code, ja = feature["properties"]["code"], feature["properties"]["name"]
            # No polygon has a hole.
            rings = [[(y, x) for x, y in ring] for [ring] in feature["geometry"]["coordinates"]]
            if code != "hoppo":
                yield Outline(code, ja, rings)
                continue
            for island, inland in facts.NORTHERN_ISLANDS.items():
                yield Outline(island, "", [ring for ring in rings if distance(inland, ring) == 0])


def outline_rows(outlines: list[Outline]) -> Iterator[list[str]]:
    """A ring a row: its first point, then steps north and east, in thousandths of a degree."""
    yield ["code", "steps"]
    for outline in sorted(outlines, key=lambda outline: outline.code):
        for ring in outline.rings:
            rounded = ((round(lat * 1000), round(lon * 1000)) for lat, lon in ring)
            corners = [corner for corner, _ in groupby(rounded)]
            steps = [corners[0], *((b[0] - a[0], b[1] - a[1]) for a, b in pairwise(corners))]
            yield [outline.code, " ".join(f"{north},{east}" for north, east in steps)]


class Boundaries:
    def __init__(self, outlines: list[Outline], municipality_of_part: dict[str, str]) -> None:
        self.rings: dict[str, list[Ring]] = defaultdict(list)
        for outline in outlines:
            self.rings[municipality_of_part.get(outline.code, outline.code)] += outline.rings

    def distances(self, point: Point) -> dict[str, float]:
        """From the point to every municipality, in km."""
        return {
            code: min(distance(point, ring) for ring in rings) for code, rings in self.rings.items()
        }
