"""The table of the six-digit areas that are smaller than a prefecture."""

from collections import defaultdict
from collections.abc import Iterator

import facts
from places import Places, Row


def regions(places: Places) -> Iterator[Row]:
    yield ["code", "ja", "en", "rank", "around", "municipality", "alias"]
    tree = places.tree
    members: dict[str, set[str]] = defaultdict(set)
    for city in places.ja:
        for district in places.districts[city]:
            for code in district, *tree.around(district):
                members[code].add(city)
    for code, region in sorted(tree.regions.items()):
        around = " ".join(tree.around(code))
        only = min(members[code]) if len(members[code]) == 1 else ""
        yield [code, region.ja, region.en, rank(code), around, only, facts.ALIASES.get(code, "")]


def rank(code: str) -> str:
    if code in facts.FORECAST_AREAS.split():
        return "forecast"
    # The last digit numbers the groups of municipalities in a district.
    return "major" if code[:2] in facts.PREFECTURES_IN_PIECES and code.endswith("0") else "minor"
