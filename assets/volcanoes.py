"""The table of volcanoes: their names, and what lies around them."""

from collections.abc import Iterator

import facts
from boundaries import Boundaries, Point
from places import Places, Row, cells

# A position is one summit, but a mountain is wide: Hakone's flank is in Shizuoka, 3.6 km away.
FLANK_KM = 4

# A municipality this near is concerned by a volcano, even if no telegram names it.
BESIDE_KM = 10


def positions() -> dict[str, Point]:
    entries = (entry.split(":") for entry in facts.VOLCANO_POSITIONS.split())
    return {code: (float(lat), float(lon)) for code, lat, lon in entries}


def prefectures(distances: dict[str, float]) -> list[str]:
    """Those that share the mountain; for a volcano out at sea, the nearest."""
    reach = max(FLANK_KM, min(distances.values()))
    return sorted({town[:2] for town, km in distances.items() if km <= reach})


def volcanoes(places: Places) -> Iterator[Row]:
    yield ["code", "ja", "en", "whole", "prefectures", "lat", "lon", "towns"]
    boundaries = Boundaries(places.outlines, {p.code: p.municipality for p in places.parts})
    points = positions()
    by_name = {ja: code for code, (ja, _) in places.volcano_names.items()}
    for code, (ja, en) in places.volcano_names.items():
        if len(code) != 3:
            continue
        whole = by_name[ja.split("(")[0]] if "(" in ja else ""
        as_in_telegrams = ja.replace("(", "（").replace(")", "）")
        row = [code, as_in_telegrams, facts.SHORT_VOLCANO_ENGLISH.get(code, en), whole]
        # The codes from 900 stand for no one mountain.
        if code >= "900":
            yield [*row, "", "", "", ""]
            continue
        distances = boundaries.distances(points[code])
        towns = sorted(town for town, km in distances.items() if km <= BESIDE_KM)
        yield [*row, " ".join(prefectures(distances)), *cells(points[code]), " ".join(towns)]
