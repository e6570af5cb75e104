"""The bounds of each prefecture's map."""

from collections.abc import Iterator
from itertools import pairwise

import facts
from boundaries import Ring
from places import Places, Row


def area(ring: Ring) -> float:
    return abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(ring)))


def frames(places: Places) -> Iterator[Row]:
    """Around each municipality's largest piece and its houses, but for the remote ones."""
    yield ["code", "south", "west", "north", "east"]
    points = {city: places.point(city) for city in places.ja}
    points |= {part.code: places.part_point(part) for part in places.parts}
    ground = {code: [point] for code, point in points.items() if point}
    for outline in places.outlines:
        if outline.code not in facts.NORTHERN_ISLANDS:
            ground.setdefault(outline.code, []).extend(max(outline.rings, key=area))
    _, *prefectures = places.prefectures()
    for code, _ja, _en in prefectures:
        corners = [
            corner
            for place, own in ground.items()
            if place.startswith(code)
            and not any(places.reaches_into(place, region) for region in facts.REMOTE_DISTRICTS)
            for corner in own
        ]
        lats, lons = zip(*corners, strict=True)
        yield [code, *(f"{edge:.2f}" for edge in (min(lats), min(lons), max(lats), max(lons)))]
