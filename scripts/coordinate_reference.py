"""Print where PROJ puts five points of each current EPSG system, one JSON object a line.

`make test-real` holds kiwic to them. An argument N takes only every Nth system.
"""

import json
import math
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from pyproj import CRS, Transformer, database
from pyproj.enums import PJType, WktVersion
from pyproj.exceptions import CRSError, ProjError

# In parts of the width and height of the system's area of use.
PLACES = [(0.5, 0.5), (0.3, 0.3), (0.3, 0.7), (0.7, 0.3), (0.7, 0.7)]
# PROJ leaves out the rotation that defines the Belgian Lambert method, and lands 750 m off. The
# register has the same grid a second time, with the plain method.
TWINS = {"31300": "31370"}

Point = tuple[float, float]


def points_in(system: CRS) -> list[Point]:
    """In degrees from Greenwich, on the system's own datum."""
    assert system.area_of_use is not None
    west, south, east, north = system.area_of_use.bounds
    width = (east - west) % 360 or 360
    return [(west + x * width, south + y * (north - south)) for x, y in PLACES]


def coordinates(system: CRS, points: list[Point]) -> list[Point]:
    base, meridian = system.geodetic_crs, system.prime_meridian
    assert base is not None
    assert meridian is not None
    unit = math.degrees(base.axis_info[0].unit_conversion_factor)
    start = math.degrees(meridian.longitude * float(meridian.unit_conversion_factor))
    own = [(((lon - start + 180) % 360 - 180) / unit, lat / unit) for lon, lat in points]
    way = Transformer.from_crs(base, system, always_xy=True)
    return [way.transform(x, y, errcheck=True) for x, y in own]


def notations(system: CRS, points: list[Point], own: list[Point]) -> Iterator[tuple[str, Any]]:
    """The system in each notation. Without codes, so that the definition has to be read."""
    definition = system.to_json_dict()
    for part in (definition, definition.get("base_crs", {})):
        part.pop("id", None)
    yield "PROJJSON", {"crs": json.dumps(definition), "coordinates": own}
    yield "WKT 2", {"crs": CRS.from_json_dict(definition).to_wkt(), "coordinates": own}
    for name, version in [("WKT 1", WktVersion.WKT1_GDAL), ("Esri", WktVersion.WKT1_ESRI)]:
        try:
            text = system.to_wkt(version)
            # Esri's notation has no axes, so where they point backwards it is another system.
            is_other = name == "Esri" and "west" in (axis.direction for axis in system.axis_info)
            again = coordinates(CRS.from_wkt(text), points) if is_other else own
        except (CRSError, ProjError):
            continue
        yield name, {"crs": text, "coordinates": again}


def reference(code: str) -> dict[str, Any]:
    system, twin = CRS.from_epsg(code), CRS.from_epsg(TWINS.get(code, code))
    points = points_in(twin)
    own = coordinates(twin, points)
    way = Transformer.from_crs(twin, "EPSG:4326", always_xy=True)
    positions = []
    for x, y in own:
        position = way.transform(x, y, errcheck=True)
        used = way if way.area_of_use else way.get_last_used_operation()
        # Where it knows no shift, PROJ takes the datum for WGS 84, and calls that a ballpark.
        positions.append({"at": position, "is_guess": "allpark" in used.description})
    written = dict(notations(system, points, own))
    return {
        "code": int(code),
        "is_projected": system.is_projected,
        "positions": positions,
        "notations": {"code": {"crs": f"EPSG:{code}", "coordinates": own}} | written,
    }


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    kinds = (PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS)
    codes = sorted((code for kind in kinds for code in database.get_codes("EPSG", kind)), key=int)
    for code in codes[:: int(sys.argv[1]) if sys.argv[1:] else 1]:
        try:
            print(json.dumps(reference(code)))
        except ProjError:
            print(f"PROJ cannot use EPSG:{code}", file=sys.stderr)


if __name__ == "__main__":
    main()
