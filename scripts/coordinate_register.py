"""Write the tables of coordinate systems and datums in crates/ingest/register.

They come from the EPSG dataset and Esri's additions to it, as the pinned pyproj ships them. With
--check, nothing is written, and a table that differs is an error. The README beside the tables
gives their columns.
"""

import math
import re
import sqlite3
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyproj import CRS, Geod, Transformer, database, datadir
from pyproj.aoi import AreaOfInterest
from pyproj.exceptions import ProjError
from pyproj.transformer import TransformerGroup

FOLDER = Path(__file__).resolve().parent.parent / "crates/ingest/register"
DATABASE = sqlite3.connect(Path(datadir.get_data_dir()) / "proj.db")
WGS84 = CRS.from_epsg(4326)
ARC_SECOND = math.radians(1 / 3600)
# From this distance on, a withdrawn system differs from its successor.
APART_METRES = 50

# The EPSG parameters that each column of a projection holds.
COLUMNS = [
    (8802, 8812, 8822, 8833),
    (8806, 8816, 8826),
    (8807, 8817, 8827),
    (8805, 8815, 8819, 1038),
    (8801, 8811),
    (8821,),
    (8823, 8832, 8818),
    (8824,),
    (8813, 1036),
    (8814,),
    (1039,),
]
AXES = {
    ("south", "west"): "sw",
    ("west", "south"): "ws",
    ("west", "north"): "wn",
    ("north", "west"): "wn",
}
# Steps of a pipeline that move no point.
NEUTRAL = {"axisswap", "unitconvert", "push", "pop", "cart", "noop", "set"}
# The datums that some transformation names. For any other, PROJ searches long and finds nothing.
LINKED = {
    str(code)
    for (code,) in DATABASE.execute(
        """SELECT datum_code FROM geodetic_crs WHERE (auth_name, code) IN (
            SELECT source_crs_auth_name, source_crs_code FROM coordinate_operation_view UNION
            SELECT target_crs_auth_name, target_crs_code FROM coordinate_operation_view)"""
    )
}
# The register ties this system, 78 m from WGS 84, only to a geocentric one that is as good as that.
STAND_INS = {"IG05 Intermediate CRS": 7136}
# What GDAL calls the datums of MapInfo files, where the register has no such name.
MAPINFO_NAMES = {
    "1031": ["Serbia datum MGI 1901"],
    "6121": ["HGRS87"],
    "6149": ["Switzerland_CH_1903"],
    "6150": ["CH1903+ datum for Switzerland"],
    "6156": ["S-JTSK (Krovak) Coordinate system - updated"],
    "6202": ["AGD66_7_Param_ACT", "AGD66_7_Param_TAS", "AGD66_7_Param_VIC_NSW"],
    "6203": ["AGD84_7_Param_Aust"],
    "6237": ["Hungarian Projection System (EOV) - updated"],
    "6248": ["Provisional_South_American"],
    "6272": ["New_Zealand_GD49", "NZGD_7_Param_49"],
    "6289": ["Netherlands_Bessel"],
    "6299": ["Ireland_1965"],
    "6313": ["Belgium_Hayford", "Belgian 1972 7 Parameter"],
    "6314": ["DHDN_Potsdam_Rauenberg"],
    "6807": ["NTF_Paris_Meridian"],
}

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Shift:
    """One way from a datum to WGS 84."""

    area: Box
    numbers: tuple[float, ...]
    rank: tuple[bool, float, float]


def number(value: float, decimals: int) -> str:
    text = f"{value:.{decimals}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def fold(name: str) -> str:
    """As `fold_name` in the Rust code."""
    return re.sub("[^a-z0-9]", "", name.removeprefix("D_").removesuffix(" ensemble").lower())


def width(area: Box) -> float:
    return (area[2] - area[0]) % 360 or 360


def centre(area: Box) -> tuple[float, float]:
    return (area[0] + width(area) / 2 + 180) % 360 - 180, (area[1] + area[3]) / 2


def covers(outer: Box, inner: Box) -> bool:
    span = 0 if inner[0] == inner[2] else width(inner)
    fits = width(outer) == 360 or (inner[0] - outer[0]) % 360 + span <= width(outer) + 1e-9
    return fits and outer[1] <= inner[1] and inner[3] <= outer[3]


def moved(helmert: Iterable[float], point: Iterable[float]) -> list[float]:
    """How far seven parameters move a geocentric point, in the position vector convention."""
    dx, dy, dz, *turns, ppm = helmert
    (rx, ry, rz), (x, y, z), scale = (turn * ARC_SECOND for turn in turns), point, ppm * 1e-6
    return [
        dx + scale * x + (1 + scale) * (ry * z - rz * y),
        dy + scale * y + (1 + scale) * (rz * x - rx * z),
        dz + scale * z + (1 + scale) * (rx * y - ry * x),
    ]


def meridian_of(system: CRS) -> float:
    meridian = system.prime_meridian
    assert meridian is not None
    return math.degrees(meridian.longitude * float(meridian.unit_conversion_factor))


def flattening_of(system: CRS) -> float:
    assert system.ellipsoid is not None
    return 1 - system.ellipsoid.semi_minor_metre / system.ellipsoid.semi_major_metre


def numbers_of(pipeline: str, geographic: CRS, area: Box) -> tuple[float, ...] | None:
    """What a pipeline does to degrees from Greenwich: an offset, a Helmert step, or both."""
    helmert, offset = [0.0] * 7, [-3600 * meridian_of(geographic), 0.0]
    is_geocentric = False
    for step in pipeline.replace("+", "").removeprefix("proj=pipeline step ").split(" step "):
        words = dict(word.partition("=")[::2] for word in step.split())
        sign = -1 if "inv" in words else 1
        if words["proj"] in ("helmert", "molobadekas"):
            own = [float(words.get(key, 0)) for key in ("x", "y", "z", "rx", "ry", "rz", "s")]
            if words.get("convention") == "coordinate_frame":
                own[3:6] = [-turn for turn in own[3:6]]
            # Molodensky-Badekas turns about a point of its own.
            own[:3] = moved(own, (-float(words.get(key, 0)) for key in ("px", "py", "pz")))
            helmert = [total + sign * more for total, more in zip(helmert, own, strict=True)]
        elif words["proj"] == "geogoffset":
            for axis, key in enumerate(("dlon", "dlat")):
                offset[axis] += sign * float(words.get(key, 0))
        elif words["proj"] == "longlat":
            # Not every turn of the longitudes is by the datum's own meridian.
            turned = CRS(proj="longlat", pm=words.get("pm", "0"))
            offset[0] -= sign * 3600 * meridian_of(turned)
        elif words["proj"] == "cart" and not is_geocentric:
            # After an offset the point may be on another ellipsoid, which acts on its latitude.
            shape = {key: words[key] for key in ("ellps", "a", "b", "rf") if key in words}
            change = flattening_of(geographic) - flattening_of(CRS({"proj": "longlat"} | shape))
            offset[1] += change * math.sin(2 * math.radians(centre(area)[1])) / ARC_SECOND
            is_geocentric = True
        elif words["proj"] not in NEUTRAL:
            return None
    moves = [round(seconds, 3) for seconds in offset]
    if not is_geocentric:
        return tuple(moves)
    return (*(moves if any(moves) else []), *(helmert if any(helmert[3:]) else helmert[:3]))


def shift_of(way: Transformer, geographic: CRS) -> Shift | None:
    use = way.area_of_use
    if use is None or "allpark" in way.description:
        return None
    if (numbers := numbers_of(way.definition, geographic, use.bounds)) is None:
        return None
    size = width(use.bounds) * (
        math.sin(math.radians(use.north)) - math.sin(math.radians(use.south))
    )
    accuracy = way.accuracy if way.accuracy >= 0 else math.inf
    return Shift(use.bounds, numbers, ("- offshore" in use.name, accuracy, round(size, 6)))


def shifts_of(geographic: CRS, projected: list[CRS]) -> list[Shift]:
    """The datum's shifts in the order in which PROJ prefers them, without those that never win."""
    target = CRS.from_epsg(STAND_INS.get(geographic.name, 4326))

    def listed(authority: str | None) -> list[Shift]:
        try:
            group = TransformerGroup(geographic, target, authority=authority)
        except IndexError:
            # pyproj fails so when PROJ cannot run its best way for want of anything but a grid.
            return []
        return [shift for way in group.transformers if (shift := shift_of(way, geographic))]

    shifts = listed(None)
    # Where no direct shift holds, PROJ looks for one by way of another datum.
    uses = (system.area_of_use for system in [geographic, *projected])
    for area in dict.fromkeys(use.bounds for use in uses if use):
        if shift_at(centre(area), shifts) is None:
            shifts += indirect_shifts(geographic, area)
    shifts = shifts or listed("any")
    shifts.sort(key=lambda shift: shift.rank)
    return [
        shift
        for place, shift in enumerate(shifts)
        if not any(covers(better.area, shift.area) for better in shifts[:place])
    ]


def indirect_shifts(geographic: CRS, area: Box) -> list[Shift]:
    try:
        interest: Any = AreaOfInterest(*area)  # pyproj's stubs declare a class of their own.
        way = Transformer.from_crs(geographic, WGS84, always_xy=True, area_of_interest=interest)
        lon, lat = centre(area)
        way.transform(lon, lat, errcheck=True)
        shift = shift_of(way if way.area_of_use else way.get_last_used_operation(), geographic)
    except ProjError:
        return []
    return [shift] if shift else []


def is_slight(shift: Shift) -> bool:
    """Whether it moves the middle of its area by less than 5 m."""
    if len(shift.numbers) not in (3, 7):
        return math.hypot(*shift.numbers) * 31 < 5
    return math.hypot(*movement(shift, centre(shift.area))) < 5


def movement(shift: Shift, degrees: tuple[float, float]) -> list[float]:
    """How far a shift of three or seven numbers moves a place, in geocentric metres."""
    lon, lat = map(math.radians, degrees)
    up = (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
    return moved((*shift.numbers, 0, 0, 0, 0)[:7], (6.371e6 * u for u in up))


def shift_at(degrees: tuple[float, float], shifts: list[Shift]) -> Shift | None:
    return next((it for it in shifts if covers(it.area, (*degrees, *degrees))), None)


def are_alike(first: Shift, second: Shift, degrees: tuple[float, float]) -> bool:
    if {len(first.numbers), len(second.numbers)} <= {3, 7}:
        return math.dist(movement(first, degrees), movement(second, degrees)) <= APART_METRES
    return first.numbers == second.numbers


def names_of(authority: str, code: str) -> list[str]:
    query = """SELECT name FROM geodetic_datum WHERE auth_name = ?1 AND code = ?2 UNION ALL
        SELECT alt_name FROM alias_name
        WHERE table_name = 'geodetic_datum' AND auth_name = ?1 AND code = ?2"""
    names = [name for (name,) in DATABASE.execute(query, (authority, code))]
    return [fold(name) for name in names + MAPINFO_NAMES.get(code, [])]


def datum_shifts(code: str, geographic: CRS, projected: list[CRS]) -> list[Shift]:
    ellipsoid = geographic.ellipsoid
    assert ellipsoid is not None
    major, minor = ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre
    shifts = shifts_of(geographic, projected) if code in LINKED and geographic != WGS84 else []
    # The register has withdrawn the shifts of a withdrawn datum, such as the first SAD69.
    for successor in [] if shifts else geographic.get_non_deprecated()[:1]:
        shifts = shifts_of(successor, [])
    if abs(major - 6378137) < 1.5 and abs(minor - 6356752.3) < 1.5 and all(map(is_slight, shifts)):
        return []
    return shifts


def datum_line(key: tuple[str, str], geographic: CRS, shifts: list[Shift]) -> str:
    ellipsoid = geographic.ellipsoid
    assert ellipsoid is not None
    cells = [
        key[1],
        f"{number(ellipsoid.semi_major_metre, 4)},{number(ellipsoid.semi_minor_metre, 4)}",
        number(meridian_of(geographic), 9),
        " ".join(dict.fromkeys(name for name in names_of(*key) if name)),
        " ".join(
            ",".join(number(edge, 2) for edge in shift.area)
            + ":"
            + ",".join(number(value, 5) for value in shift.numbers)
            for shift in shifts
        ),
    ]
    return "|".join(cells).rstrip("|")


def form_of(system: CRS) -> str | None:
    """All of a system but its datum, or None if it has a parameter without a column."""
    first, second = system.axis_info[:2]
    conversion = system.coordinate_operation
    if conversion is None:
        return f"|{number(math.degrees(first.unit_conversion_factor), 12)}||"
    cells = [""] * len(COLUMNS)
    for parameter in conversion.params:
        code = int(parameter.code) if parameter.code.isdigit() else 0
        column = next((place for place, codes in enumerate(COLUMNS) if code in codes), None)
        if column is None:
            return None
        value = float(parameter.value) * parameter.unit_conversion_factor
        if parameter.unit_category == "angular":
            cells[column] = number(math.degrees(value), 8)
        else:
            # Some withdrawn systems give their scale in metres.
            is_length = parameter.unit_category == "linear" and "Scale" not in parameter.name
            cells[column] = number(value, 3 if is_length else 10)
    is_coded = conversion.method_auth_name == "EPSG"
    method = conversion.method_code if is_coded else fold(conversion.method_name)
    unit = number(first.unit_conversion_factor, 12)
    axes = AXES.get((first.direction, second.direction), "")
    return f"{method}|{unit}|{axes}|{','.join(cells).rstrip(',')}"


def systems() -> Iterator[tuple[int, tuple[str, str], CRS]]:
    """Each system on Earth with its code and datum; current ones, and EPSG's, come first."""
    query = """
        WITH plain AS (
            SELECT auth_name, code, deprecated, type, datum_auth_name, datum_code FROM geodetic_crs
            WHERE type LIKE 'geographic%'
            UNION ALL
            SELECT p.auth_name, p.code, p.deprecated, 'projected', g.datum_auth_name, g.datum_code
            FROM projected_crs p JOIN geodetic_crs g
            ON (g.auth_name, g.code) = (p.geodetic_crs_auth_name, p.geodetic_crs_code)
        )
        SELECT s.auth_name, s.code, s.datum_auth_name, s.datum_code FROM plain s
        JOIN geodetic_datum d ON (d.auth_name, d.code) = (s.datum_auth_name, s.datum_code)
        JOIN ellipsoid e ON (e.auth_name, e.code) = (d.ellipsoid_auth_name, d.ellipsoid_code)
        WHERE s.auth_name IN ('EPSG', 'ESRI') AND e.celestial_body_code = 'EARTH'
        ORDER BY s.auth_name, s.type, s.deprecated, CAST(s.code AS INTEGER)"""
    for authority, code, *datum in DATABASE.execute(query).fetchall():
        yield int(code), (datum[0], str(datum[1])), CRS.from_authority(authority, code)


def lie_apart(old: CRS, new: CRS, middle: tuple[float, float]) -> bool:
    """Whether the same coordinates mean different places in the two systems."""
    try:
        own = Transformer.from_crs(WGS84, new, always_xy=True).transform(*middle, errcheck=True)
        lon, lat = Transformer.from_crs(old, WGS84, always_xy=True).transform(*own, errcheck=True)
    except ProjError:
        return True
    return bool(Geod(ellps="WGS84").inv(*middle, lon, lat)[2] > APART_METRES)


def withdrawn_lines(
    places: dict[int, tuple[str, str]], shifts: dict[str, list[Shift]]
) -> Iterator[str]:
    """The withdrawn projected systems that put a layer elsewhere than their one successor does."""
    query = """SELECT CAST(deprecated_code AS INTEGER) AS old, CAST(replacement_code AS INTEGER)
        FROM deprecation WHERE table_name = 'projected_crs'
        AND deprecated_auth_name = 'EPSG' AND replacement_auth_name = 'EPSG'
        GROUP BY old HAVING COUNT(DISTINCT replacement_code) = 1 ORDER BY old"""
    current = {places.get(int(code)) for code in database.get_codes("EPSG", "PROJECTED_CRS")}
    for code, successor in DATABASE.execute(query).fetchall():
        if code not in places or places.get(successor) in (None, places[code]):
            continue
        old, new = CRS.from_epsg(code), CRS.from_epsg(successor)
        is_same_grid = places[code][0] == places[successor][0]
        assert new.area_of_use is not None
        middle = centre(new.area_of_use.bounds)
        own, later = (shift_at(middle, shifts[places[it][1]]) for it in (code, successor))
        # PROJ applies no withdrawn shift, but the tables do.
        is_same_frame = is_same_grid and meridian_of(old) == meridian_of(new)
        if is_same_frame and own and later and are_alike(own, later, middle):
            continue
        if lie_apart(old, new, middle):
            is_alike = is_same_grid and old.ellipsoid == new.ellipsoid
            is_mislabelled = is_alike and not own and places[code] not in current
            yield f"{code}|{successor}|{'datum' if is_mislabelled else ''}"


def tables() -> dict[str, list[str]]:
    forms: dict[str, list[str]] = defaultdict(list)
    places: dict[int, tuple[str, str]] = {}
    on_datum: dict[tuple[str, str], list[CRS]] = defaultdict(list)
    for code, datum, system in systems():
        if code not in places and (form := form_of(system)):
            places[code] = (form, datum[1])
            on_datum[datum].append(system)
    compounds = "SELECT code, horiz_crs_code FROM compound_crs WHERE auth_name = 'EPSG'"
    for code, horizontal in DATABASE.execute(compounds):
        if int(horizontal) in places:
            places[int(code)] = places[int(horizontal)]
    for code, (form, datum_code) in sorted(places.items()):
        forms[form].append(f"{code}:{datum_code}")
    datums = []
    shifts: dict[str, list[Shift]] = defaultdict(list)
    for key, (geographic, *projected) in on_datum.items():
        if geographic.is_geographic:
            shifts[key[1]] = datum_shifts(key[1], geographic, projected)
            datums.append(datum_line(key, geographic, shifts[key[1]]))
    return {
        "systems.txt": [f"{form}|{' '.join(codes)}" for form, codes in forms.items()],
        "datums.txt": datums,
        "withdrawn.txt": list(withdrawn_lines(places, shifts)),
    }


def main() -> None:
    # pyproj warns of each grid file that it lacks, and the tables are to need none.
    warnings.simplefilter("ignore", UserWarning)
    epsg, esri = (database.get_database_metadata(key) for key in ("EPSG.VERSION", "ESRI.VERSION"))
    credit = f"# Made by scripts/{Path(__file__).name} from EPSG {epsg} (IOGP) and {esri} (Esri)."
    for name, lines in tables().items():
        text = "\n".join([credit, *lines, ""])
        if "--check" not in sys.argv:
            (FOLDER / name).write_text(text)
        elif (FOLDER / name).read_text() != text:
            sys.exit(f"{FOLDER / name} is not what this script writes")


if __name__ == "__main__":
    main()
