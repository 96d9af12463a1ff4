//! Knows GDAL's commoner formats by sight, so that a message can name one without GDAL.

pub(super) const GEODATABASE: &str = "a File Geodatabase";
pub(super) const VIRTUAL: &str = "a virtual format of GDAL's";
const MAPINFO: &str = "a MapInfo table";

const BY_EXTENSION: [(&str, &str); 18] = [
    ("gdb", GEODATABASE),
    ("mdb", "a Personal Geodatabase"),
    ("tab", MAPINFO),
    ("mif", "a MapInfo interchange file"),
    ("gml", "GML"),
    ("kml", "KML"),
    ("gpx", "GPX"),
    ("topojson", "TopoJSON"),
    ("sqlite", "an SQLite database"),
    ("dxf", "an AutoCAD DXF file"),
    ("dwg", "an AutoCAD drawing"),
    ("dgn", "a MicroStation design file"),
    ("e00", "an Arc/Info export file"),
    ("gmt", "a GMT file"),
    ("itf", "an INTERLIS transfer"),
    ("xtf", "an INTERLIS transfer"),
    ("sos", "a SOSI file"),
    ("vfk", "a Czech cadastral exchange file"),
];

pub(crate) fn has_extension(extension: &str) -> bool {
    BY_EXTENSION.iter().any(|(known, _)| *known == extension)
}

/// By a file's extension and the start of its text.
pub(crate) fn format_of(extension: &str, text: &str) -> Option<&'static str> {
    let start: String = text
        .chars()
        .take(2000)
        .filter(|c| !c.is_whitespace())
        .collect();
    let has = |mark: &str| start.contains(mark);
    let by_content = match start.chars().next() {
        Some('<') if has("<OGRVRTDataSource") || has("<OGRWFSDataSource") => Some(VIRTUAL),
        Some('<') if has("<kml") => Some("KML"),
        Some('<') if has("<gpx") => Some("GPX"),
        Some('<') if has("opengis.net/gml") => Some("GML"),
        Some('{') if has("\"FeatureCollection\"") || has("\"Feature\"") => return None,
        Some('{') if has("\"type\":\"Topology\"") => Some("TopoJSON"),
        Some('{') if has("\"geometryType\":\"esriGeometry") => Some("Esri JSON"),
        _ if start.to_ascii_lowercase().starts_with("!table") => Some(MAPINFO),
        // Any other is a table with tabs between its values.
        _ if extension == "tab" => return None,
        _ => None,
    };
    let by_extension = BY_EXTENSION.iter().find(|(known, _)| *known == extension);
    by_content.or(by_extension.map(|(_, format)| *format))
}
