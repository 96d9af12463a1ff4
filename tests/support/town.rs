//! A small OpenStreetMap source with a little of everything, spread over several parcels.

use std::fmt::Write;

/// Crossings along each side.
pub const SIDE: usize = 12;
/// One a row and one a column.
pub const STREETS: usize = 2 * SIDE;

/// A way to append that names a node which the town lacks.
pub const BROKEN_WAY: &str = r#"<way id="900"><nd ref="1"/><nd ref="14"/><nd ref="99999"/>
    <tag k="highway" v="service"/></way>"#;

/// The town as XML, with `more` elements at its end.
pub fn xml(more: &str) -> String {
    let id = |row: usize, column: usize| row * SIDE + column + 1;
    let mut xml = String::from("<?xml version='1.0' encoding='UTF-8'?>\n<osm version='0.6'>\n");
    for (row, column) in (0..SIDE * SIDE).map(|index| (index / SIDE, index % SIDE)) {
        let (lon, lat) = (14.301 + 0.03 * column as f64, 35.801 + 0.02 * row as f64);
        writeln!(
            xml,
            "<node id='{}' lon='{lon:.4}' lat='{lat:.4}'/>",
            id(row, column)
        )
        .unwrap();
    }
    xml += "<node id='800' lon='14.45' lat='35.9'><tag k='place' v='town'/><tag k='name' v='Żejtun'/></node>\n";
    let nodes = |ids: &[usize]| {
        ids.iter()
            .map(|id| format!("<nd ref='{id}'/>"))
            .collect::<String>()
    };
    for street in 0..STREETS {
        let along = |step| {
            if street < SIDE {
                id(street, step)
            } else {
                id(step, street - SIDE)
            }
        };
        let nodes = nodes(&(0..SIDE).map(along).collect::<Vec<_>>());
        let class = ["primary", "residential", "tertiary", "residential"][street % 4];
        let tags = format!("<tag k='highway' v='{class}'/><tag k='name' v='Street {street}'/>");
        writeln!(xml, "<way id='{}'>{nodes}{tags}</way>", street + 1).unwrap();
    }
    let shore = nodes(&[id(2, 2), id(2, 6), id(5, 6), id(5, 2), id(2, 2)]);
    writeln!(
        xml,
        "<way id='800'>{shore}<tag k='natural' v='water'/></way>\n{more}</osm>"
    )
    .unwrap();
    xml
}
