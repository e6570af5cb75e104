#!/usr/bin/env python3
"""Rebuilds the tables in this folder from their source packages."""

import argparse
import tempfile
from collections.abc import Iterable
from pathlib import Path

import zones
from boundaries import outline_rows
from frames import frames
from packages import Packages
from places import Places
from readings import readings
from regions import regions
from volcanoes import volcanoes


def write(name: str, rows: Iterable[list[str]]) -> None:
    text = "".join("\t".join(row) + "\n" for row in rows)
    Path(__file__).with_name(name).write_bytes(text.encode())


def generate(packages: Packages) -> None:
    places = Places(packages)
    write("prefectures.tsv", places.prefectures())
    write("municipalities.tsv", places.municipalities())
    write("parts.tsv", places.municipality_parts())
    write("regions.tsv", regions(places))
    write("volcanoes.tsv", volcanoes(places))
    write("readings.tsv", readings(places))
    write("outlines.tsv", outline_rows(places.outlines))
    write("tsunami_coasts.tsv", zones.coasts(packages, places))
    write("seismic_regions.tsv", zones.seismic_regions(places))
    write("epicentres.tsv", zones.epicentres(packages))
    write("rivers.tsv", zones.rivers(packages))
    write("river_names.tsv", zones.river_names(packages))
    write("frames.tsv", frames(places))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packages", type=Path, help="a folder in which to keep the downloads")
    kept: Path | None = parser.parse_args().packages
    with tempfile.TemporaryDirectory() as scratch:
        generate(Packages(kept or Path(scratch)))


if __name__ == "__main__":
    main()
