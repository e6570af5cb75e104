"""Turns Natural Earth's prefecture polygons into lines to draw, and a frame for each prefecture."""

import json
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

import facts
from packages import Packages
from places import Places, Row

# Latitude and longitude, in thousandths of a degree.
Corner = tuple[int, int]
Ring = list[Corner]


def area(ring: Ring) -> int:
    return abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(ring)))


class Coast:
    def __init__(self, packages: Packages) -> None:
        self.rings: dict[str, list[Ring]] = {}
        for feature in json.loads(packages.japan_geojson())["features"]:
            name = unicodedata.normalize("NFD", feature["properties"]["name"] or "minor islands")
            shape = feature["geometry"]
            polygons = shape["coordinates"]
            self.rings[name.encode("ascii", "ignore").decode()] = [
                [(round(lat * 1000), round(lon * 1000)) for lon, lat in ring]
                for polygon in (polygons if shape["type"] == "MultiPolygon" else [polygons])
                for ring in polygon
            ]

    def lines(self) -> Iterator[Row]:
        """An edge that two prefectures share is a border, written once; any other is coast."""
        yield ["kind", "steps"]
        rings = [list(pairwise(ring)) for rings in self.rings.values() for ring in rings]
        uses = Counter(frozenset(edge) for ring in rings for edge in ring)
        written: set[frozenset[Corner]] = set()

        def kind_of(edge: tuple[Corner, Corner]) -> str:
            ends = frozenset(edge)
            return "written" if ends in written else "coast" if uses[ends] == 1 else "border"

        for ring in rings:
            edges = [edge for edge in ring if edge[0] != edge[1]]
            for kind, group in groupby(edges, kind_of):
                if kind != "written":
                    run = list(group)
                    steps = [run[0][0], *((b[0] - a[0], b[1] - a[1]) for a, b in run)]
                    yield [kind, " ".join(f"{north},{east}" for north, east in steps)]
            written.update(map(frozenset, edges))

    def frames(self, places: Places) -> Iterator[Row]:
        """Around a prefecture's largest island and its municipalities, but for remote ones."""
        yield ["code", "south", "west", "north", "east"]
        points = {city: places.point(city) for city in places.ja}
        points |= {part.code: places.part_point(part) for part in places.parts}
        remote = {
            place
            for place in points
            if any(places.reaches_into(place, region) for region in facts.REMOTE_DISTRICTS)
        }
        _, *prefectures = places.prefectures()
        for code, _ja, en in prefectures:
            corners = [(lat / 1000, lon / 1000) for lat, lon in max(self.rings[en], key=area)]
            for place, point in points.items():
                if point and place.startswith(code) and place not in remote:
                    corners.append(point)
            lats, lons = zip(*corners, strict=True)
            yield [code, *(f"{edge:.2f}" for edge in (min(lats), min(lons), max(lats), max(lons)))]
