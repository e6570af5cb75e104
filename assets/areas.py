"""JMA's tree of areas: the regions of each prefecture, and the warning areas in each."""

import json
from dataclasses import dataclass

import facts
from packages import Packages


@dataclass(frozen=True)
class Area:
    ja: str
    en: str
    parent: str


class AreaTree:
    def __init__(self, packages: Packages) -> None:
        layers = json.loads(packages.jma_json("area"))
        self.warning_areas = {
            code: Area(area["name"], area["enName"], area["parent"])
            for code, area in layers["class20s"].items()
        }
        self.readings: dict[str, str] = {c: area["kana"] for c, area in layers["class20s"].items()}
        self.regions: dict[str, Area] = {}
        for layer in "offices", "class10s", "class15s":
            for code, area in layers[layer].items():
                # An undivided region repeats its code in the layer below.
                if code in self.regions or code.endswith("0000"):
                    continue
                ja, en, parent = area["name"], area["enName"], area["parent"]
                if layer == "offices":
                    # Their parents span prefectures, and their English leaves 地方 out.
                    parent = ""
                    en += " Region" if ja.endswith("地方") else ""
                ja, en = facts.REGION_NAMES.get(code, (ja, en))
                self.regions[code] = Area(ja, en, facts.REGION_PARENTS.get(code, parent))
        for code, names in facts.EXTRA_REGIONS.items():
            self.regions[code] = Area(*names, facts.REGION_PARENTS[code])

    def around(self, region: str) -> list[str]:
        """The regions that contain this one, the smallest first."""
        parent = self.regions[region].parent
        return [parent, *self.around(parent)] if parent in self.regions else []
