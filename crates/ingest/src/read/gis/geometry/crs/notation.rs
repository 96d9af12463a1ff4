//! Tells the notation that a coordinate system is in, and reads the many forms of its code.

use super::definition::Definition;
use super::system::System;
use super::{proj_string, projjson, register, wkt};
use crate::read::gis::geometry::figure::depth;
use crate::read::gis::values::limits;
use crate::read::gis::values::wording::excerpt;

pub(super) fn parse(text: &str) -> Result<Definition, String> {
    let text = text.trim();
    let unknown = |code| {
        format!(
            "{} is no known EPSG code, PROJ string, WKT or PROJJSON",
            excerpt(code)
        )
    };
    let coded = |code| register::define(&by_code(code).ok_or_else(|| unknown(code))?);
    if depth(text) > limits::NESTING {
        Err(limits::nested_too_deeply())
    } else if text.starts_with('{') {
        projjson::read(text)
    } else if text.contains('[') || text.contains("(\"") {
        wkt::read(text)
    } else if let Some((before, rest)) = text.split_once("+init=")
        && !before.contains("proj=")
    {
        let (code, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        proj_string::change(coded(code)?, &format!("{before} {after}"))
    } else if text.contains("proj=") {
        proj_string::read(text)
    } else {
        coded(text)
    }
}

/// `EPSG:4326`, its URN and URL forms, or the bare number. Of a compound, the horizontal part.
pub(super) fn by_code(text: &str) -> Option<System> {
    text.to_ascii_lowercase()
        .split(['+', ',', '&'])
        .enumerate()
        .find_map(|(place, part)| {
            // A link may go on after the code, as in `/epsg/2263/proj4/`.
            let mut words = part.rsplit([':', '/', '#', ' ']);
            let last = words.find(|word| !["", "proj4", "ogcwkt", "esriwkt"].contains(word))?;
            let is_registered = ["epsg", "esri", "srid"]
                .iter()
                .any(|name| part.contains(name));
            register::system(match last {
                "crs84" | "crs84h" | "wgs84" | "84" => "4326",
                "crs83" => "4269",
                "crs27" => "4267",
                "900913" | "102100" | "102113" | "3785" => "3857",
                _ if is_registered || place == 0 && last == part => last.trim_start_matches('0'),
                _ => return None,
            })
        })
}
