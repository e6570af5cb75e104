"""The table of the six-digit areas that are smaller than a prefecture."""

from collections.abc import Iterator

import facts
from places import Places, Row


def regions(places: Places) -> Iterator[Row]:
    yield ["code", "ja", "en", "forecast", "members", "alias"]
    tree = places.tree
    areas = sorted([*places.ja, *(part.code for part in places.parts)])
    for code, region in sorted(tree.regions.items()):
        if code[:2] in facts.PREFECTURES_IN_PIECES and code.endswith("0"):
            members = [area for area in areas if places.reaches_into(area, code)]
            forecast = "yes" if code in facts.FORECAST_AREAS.split() else "no"
            alias = facts.ALIASES.get(code, "")
            yield [code, region.ja, region.en, forecast, " ".join(members), alias]
