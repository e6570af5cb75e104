"""Joins the packages' names and points into the tables of places."""

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import facts
from areas import AreaTree
from boundaries import Point, read_outlines
from packages import Packages

Row = list[str]


@dataclass(frozen=True)
class Address:
    name: str
    lat: float
    lon: float


@dataclass(frozen=True)
class Part:
    code: str
    municipality: str
    kind: str
    official: str
    en: str


def middle(addresses: list[Address]) -> Point | None:
    """The address nearest the median: where people live, and never in the sea between islands."""
    if not addresses:
        return None
    lat = statistics.median(a.lat for a in addresses)
    lon = statistics.median(a.lon for a in addresses)
    nearest = min(addresses, key=lambda a: (a.lat - lat) ** 2 + (a.lon - lon) ** 2)
    return nearest.lat, nearest.lon


def cells(point: Point | None) -> Row:
    return [f"{degrees:.3f}" for degrees in point] if point else ["", ""]


def part_english(jma: str) -> str:
    """What JMA's English adds to the municipality's name."""
    forms = [r"(East|West|North|South)ern .+", r"(.+), .+", r".+ \((.+)\)"]
    for form in forms:
        if found := re.fullmatch(form, jma):
            return found[1]
    raise ValueError(f"{jma} names no part; add one to PART_ENGLISH")


class Places:
    def __init__(self, packages: Packages) -> None:
        def names(module: str, width: int) -> dict[str, tuple[str, str]]:
            ja = packages.code_table(f"dcr/{module}", module)
            en = packages.code_table(f"dcr/{module}", f"{module}_en")
            return {f"{code:0{width}}": (ja[code], en[code]) for code in sorted(ja)}

        self.prefecture_names = names("prefecture", 2)
        self.volcano_names = names("volcano_name", 3)
        governments = names("local_government", 7)
        governments = {c: n for c, n in governments.items() if not c.endswith("99999")}
        self.ja = {
            code: ja.removeprefix(self.prefecture_names[code[:2]][0])
            for code, (ja, _) in governments.items()
        }
        self.long_en = {code: en.split(",")[0] for code, (_, en) in governments.items()}
        self.en = self.short_english()
        self.cities = {row["cityCode"] + "00": row for row in packages.addresses("cities")}
        self.tree = AreaTree(packages)
        self.outlines = list(read_outlines(packages))
        self.parts = sorted([*self.wards(packages), *self.divisions()], key=lambda p: p.code)
        within = [*facts.WITHIN.items(), *facts.ALSO_WITHIN.items()]
        self.within = {code: area for area, codes in within for code in codes.split()}
        self.districts = self.districts_by_area()
        self.addresses = self.addresses_by_area(packages)

    def short_english(self) -> dict[str, str]:
        """Drops City, Town and Village, unless a prefecture would then have two of a name."""
        bare = {c: re.sub(r" (City|Town|Village)$", "", en) for c, en in self.long_en.items()}
        uses = Counter((code[:2], en) for code, en in bare.items())
        short = {c: en if uses[c[:2], en] == 1 else self.long_en[c] for c, en in bare.items()}
        return short | facts.SHORT_ENGLISH

    def wards(self, packages: Packages) -> Iterator[Part]:
        module = "dcx/ex1_target_area_code"
        english = packages.code_table(module, "ex1_target_area_code_en")
        current = (self.cities.keys() - facts.FORMER_WARDS) | facts.NEW_WARDS
        by_name = {(code[:2], ja): code for code, ja in self.ja.items()}
        for jis, ja in packages.code_table(module, "ex1_target_area_code_ja").items():
            code = f"{jis:05}00"
            if code in current and code not in self.ja:
                city = by_name[code[:2], ja[: ja.index("市") + 1]]
                kind = "warning" if city in facts.WARNED_BY_WARD else "ward"
                yield Part(code, city, kind, ja, english[jis].split(" Ward")[0])

    def divisions(self) -> Iterator[Part]:
        """The parts other than wards, whose codes end in 00 like a municipality's."""
        warned = self.tree.warning_areas
        names = {outline.code: outline.ja for outline in self.outlines}
        names |= {code: area.ja for code, area in warned.items()} | facts.NEW_PARTS
        english = dict(entry.split(":") for entry in facts.PART_ENGLISH.split())
        for code, ja in names.items():
            city = code[:5] + "00"
            if code == city or code in self.ja:
                continue
            is_warned = code in warned or code in facts.NEW_PARTS or city in facts.NEWLY_DIVIDED
            official = ja.removeprefix(self.ja[city]) if code in facts.NAMED_ALONE.split() else ja
            en = english.get(code, "").replace("_", " ") or part_english(warned[code].en)
            yield Part(code, city, "warning" if is_warned else "landslide", official, en)

    def districts_by_area(self) -> dict[str, set[str]]:
        """The smallest regions that each municipality and part reaches into."""
        found: dict[str, set[str]] = {city: set() for city in self.ja}
        found |= {code: {area.parent} for code, area in self.tree.warning_areas.items()}
        found |= {code: {region} for code, region in facts.EXTRA_MEMBERS.items()}
        for part in self.parts:
            found[part.municipality] |= found.get(part.code, set())
        # The tree lacks wards, landslide areas and the newest warning areas.
        for part in self.parts:
            if part.code not in found:
                around = found.get(self.within.get(part.code, ""))
                found[part.code] = around or found[part.municipality]
        return found

    def reaches_into(self, area: str, region: str) -> bool:
        return any(region in (own, *self.tree.around(own)) for own in self.districts[area])

    def districts_cell(self, area: str) -> str:
        return " ".join(sorted(self.districts[area]))

    def addresses_by_area(self, packages: Packages) -> dict[str, list[Address]]:
        found: dict[str, list[Address]] = defaultdict(list)
        for row in packages.addresses("towns"):
            if row["latitude"]:
                address = Address(row["town"], float(row["latitude"]), float(row["longitude"]))
                found[row["cityCode"] + "00"].append(address)
        wholes = {part.code: part.municipality for part in self.parts}
        wholes |= dict.fromkeys(sorted(facts.FORMER_WARDS), "2213000")
        for ward, city in wholes.items():
            found[city] += found[ward]
        for area, wards in facts.WITHIN.items():
            found[area] = [address for ward in wards.split() for address in found[ward]]
        for code, row in self.cities.items():
            if not found[code]:
                found[code] = [Address("", float(row["latitude"]), float(row["longitude"]))]
        return found | {code: [Address("", *point)] for code, point in facts.POINTS.items()}

    def named_addresses(self, municipality: str, pattern: str) -> list[Address]:
        """The municipality's addresses that match; all of them if none does."""
        everywhere = self.addresses[municipality]
        return [a for a in everywhere if re.search(pattern, a.name)] or everywhere

    def point(self, municipality: str) -> Point | None:
        return middle(self.named_addresses(municipality, facts.ADDRESSES.get(municipality, "")))

    def part_point(self, part: Part) -> Point | None:
        """A ward has addresses of its own; other parts are found by how their names start."""
        own = part.official.removeprefix(self.ja[part.municipality]).removeprefix("旧")
        pattern = facts.ADDRESSES.get(part.code, "^" + re.escape(own[:2]))
        return middle(self.addresses[part.code] or self.named_addresses(part.municipality, pattern))

    def prefectures(self) -> Iterator[Row]:
        yield ["code", "ja", "en"]
        for code, (ja, en) in self.prefecture_names.items():
            yield [code, ja, en.split()[0]]

    def municipalities(self) -> Iterator[Row]:
        yield ["code", "ja", "en", "lat", "lon", "warned", "county", "romaji", "districts"]
        divided = {part.municipality for part in self.parts if part.kind == "warning"}
        for code, ja in self.ja.items():
            point = cells(self.point(code))
            warned = "no" if code in facts.NOT_WARNED else "parts" if code in divided else "whole"
            city = self.cities.get(code, {"cityName": "", "cityAlphabet": ""})
            county = re.match(r".+?郡(?=.+[町村]$)", city["cityName"])
            romaji = city["cityAlphabet"].split(" ")[-1].rsplit("-", 1)[0]
            other = "" if romaji == self.en[code].split()[0] else romaji
            address = [county[0] if county else "", other]
            yield [code, ja, self.en[code], *point, warned, *address, self.districts_cell(code)]

    def municipality_parts(self) -> Iterator[Row]:
        yield [
            *("code", "municipality", "kind", "within", "official", "ja", "en"),
            *("lat", "lon", "alias", "districts"),
        ]
        for part in self.parts:
            city = self.ja[part.municipality]
            own = part.official.removeprefix(city)
            yield [
                part.code,
                part.municipality,
                part.kind,
                self.within.get(part.code, ""),
                part.official,
                facts.PART_NAMES.get(part.code, city + own),
                f"{self.en[part.municipality].removesuffix(' City')} {part.en}",
                *cells(self.part_point(part)),
                facts.ALIASES.get(part.code, ""),
                self.districts_cell(part.code),
            ]
