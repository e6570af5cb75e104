"""The tables of what is not an area of weather warnings: coasts, seismic regions and names."""

import re
from collections.abc import Iterator

import zone_facts
from packages import Packages
from places import Places, Row


def members(table: str, places: Places) -> dict[str, str]:
    """Each zone's municipalities."""

    def is_in(town: str, member: str) -> bool:
        return places.reaches_into(town, member) if len(member) == 6 else town.startswith(member)

    zones = re.findall(r"(\d+):((?:\s+\d+\b(?!:))+)", table)
    return {
        code: " ".join(town for town in places.ja if any(is_in(town, it) for it in listed.split()))
        for code, listed in zones
    }


def english(packages: Packages, module: str) -> dict[int, str]:
    return packages.code_table(f"dcr/{module}", f"{module}_en")


def coasts(packages: Packages, places: Places) -> Iterator[Row]:
    yield ["code", "en", "towns"]
    names = english(packages, "tsunami_forecast_region")
    for code, towns in members(zone_facts.COASTS, places).items():
        yield [code, zone_facts.SHORT_COAST_ENGLISH.get(code, names[int(code)]), towns]


def seismic_regions(places: Places) -> Iterator[Row]:
    yield ["code", "towns"]
    yield from map(list, members(zone_facts.SEISMIC_REGIONS, places).items())


def epicentres(packages: Packages) -> Iterator[Row]:
    yield ["code", "en"]
    for code, en in english(packages, "epicenter_and_hypocenter").items():
        if 0 < code < 1000:
            yield [
                f"{code:03}",
                re.sub(r"Off the ((\w+) )?Coast of", r"Off \1", en).replace("  ", " "),
            ]


def rivers(packages: Packages) -> Iterator[Row]:
    """Without the river system, which the Japanese name does not give either."""
    yield ["code", "en"]
    for code, en in english(packages, "flood_forecast_region").items():
        if not en.startswith("Other rivers"):
            name = re.sub(r"^The (\w+) Reaches of (.*)", r"\2 (\1)", en.split(", ")[-1])
            yield [f"{code:012}", name]


def river_names(packages: Packages) -> Iterator[Row]:
    """The source puts the prefectures in brackets after the name, and divides Hokkaido."""
    yield ["stretch", "prefectures"]
    for name in packages.code_table("dcr/flood_forecast_region", "flood_forecast_region").values():
        if not name.endswith("その他の河川"):
            stretch, _, regions = name.removesuffix(")").rpartition("(")
            homes = ("北海道" if it.startswith("北海道") else it for it in regions.split("・"))
            yield [stretch, " ".join(dict.fromkeys(homes))]
