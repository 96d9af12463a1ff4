//! PROJ strings.

use super::definition::{Datum, Definition, Parameters};
use super::projection::ellipsoid_of;
use super::register::Registered;
use super::shift::{Ellipsoid, Shift, moves};
use crate::read::gis::values::wording::excerpt;

/// What `+datum` may name, with the code of each.
#[rustfmt::skip]
const DATUMS: [(&str, &str); 17] = [
    ("WGS84", "6326"), ("NAD83", "6269"), ("NAD27", "6267"), ("GGRS87", "6121"),
    ("potsdam", "6314"), ("carthage", "6223"), ("hermannskogel", "6312"), ("ire65", "6299"),
    ("nzgd49", "6272"), ("OSGB36", "6277"), ("ch1903", "6149"), ("osni52", "6188"),
    ("rassadiran", "6153"), ("s_jtsk", "6156"), ("beduaram", "6213"), ("gunung_segara", "6613"),
    ("rnb72", "6313"),
];

pub(super) fn read(text: &str) -> Result<Definition, String> {
    let mut parameters = Parameters::parse(text);
    if parameters.get("gamma").is_some() && parameters.get("alpha").is_none() {
        return Err("its `gamma` needs an `alpha`".into());
    }
    let named = parameters.take("datum").map(|name| {
        let known = DATUMS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(&name));
        known
            .and_then(|(_, code)| Registered::by_code(code))
            .ok_or_else(|| format!("{} is no datum that PROJ knows", excerpt(&name)))
    });
    let named = named.transpose()?;
    let has_ellipsoid = ["ellps", "a", "R"]
        .iter()
        .any(|name| parameters.get(name).is_some());
    if let Some(datum) = named.filter(|_| !has_ellipsoid) {
        parameters.set("a", datum.ellipsoid().major);
        parameters.set("b", datum.ellipsoid().minor);
    }
    // No grid files are at hand. `@null` is no file, and says that no shift is wanted.
    let is_unshifted = parameters.take("nadgrids").as_deref() == Some("@null");
    let stated = take_shift(&mut parameters)?;
    let ellipsoid = ellipsoid_of(&parameters)?;
    let conflict = conflict(
        &parameters,
        ellipsoid,
        (named, stated.as_deref(), is_unshifted),
    );
    let ambiguity = ambiguity(&parameters, ellipsoid)
        .or(conflict)
        .map(String::from);
    let datum = match (stated, named) {
        (Some(numbers), _) => Datum::Shifted(Shift::stated(&numbers, ellipsoid)),
        (None, Some(datum)) => Datum::Shifted(datum.shifts()),
        (None, None) if is_unshifted || ellipsoid.is_global() => Datum::Shifted(Vec::new()),
        (None, None) => Datum::Unknown(excerpt(text)),
    };
    Ok(Definition {
        parameters,
        angle_unit: 1.0,
        ellipsoid,
        datum,
        ambiguity,
    })
}

/// How the ellipsoid, `datum`, `towgs84` and `nadgrids=@null` contradict each other, if they do.
fn conflict(
    parameters: &Parameters,
    ellipsoid: Ellipsoid,
    (named, stated, is_unshifted): (Option<Registered>, Option<&[f64]>, bool),
) -> Option<&'static str> {
    let is_moved = stated.is_some_and(moves);
    let has_shifts = named.is_some_and(|datum| !datum.shifts().is_empty());
    let is_web_mercator =
        parameters.get("proj") == Some("merc") && ellipsoid.major == Ellipsoid::WGS84.major;
    let is_at_odds = match named {
        Some(datum) => !datum.ellipsoid().is_within(1.5, ellipsoid),
        None => stated.is_some() && ellipsoid.is_sphere() && (is_moved || !is_web_mercator),
    };
    match () {
        _ if is_unshifted => (is_moved || has_shifts).then_some("it is shifted despite `@null`"),
        _ if is_at_odds => Some("its ellipsoid is not that of its datum"),
        _ if is_moved && named.is_some() && !has_shifts => Some("`towgs84` overrides `datum`"),
        _ => None,
    }
}

/// PROJ reads these in one way as a coordinate system, as GDAL does, and in another as a formula.
fn ambiguity(parameters: &Parameters, ellipsoid: Ellipsoid) -> Option<&'static str> {
    let angle = |name| (parameters.get(name)).map(|text| text.parse::<f64>().map_err(|_| text));
    let is_north_first = |axes: &str| axes.starts_with('n') || axes == "seu";
    Some(match parameters.get("proj")? {
        "lcc" if parameters.get("lat_2").is_none() && angle("lat_0") != angle("lat_1") => {
            "the missing `lat_2` is taken to equal `lat_1`"
        }
        "mill" if !ellipsoid.is_sphere() => "the sphere has the radius of the equator",
        "longlat" | "latlong" if parameters.get("axis").is_some_and(|it| it != "enu") => {
            "`axis` is ignored"
        }
        _ if parameters.get("geoc").is_some() => "`geoc` is ignored",
        _ if parameters.get("axis").is_some_and(is_north_first) => {
            "`axis` is heeded, so north comes first"
        }
        _ => return None,
    })
}

/// Applies the words that follow `+init=CODE`.
pub(super) fn change(mut definition: Definition, words: &str) -> Result<Definition, String> {
    let mut changes = Parameters::parse(words);
    if let Some(numbers) = take_shift(&mut changes)? {
        definition.datum = Datum::Shifted(Shift::stated(&numbers, definition.ellipsoid));
    }
    // The code has said which datum it is.
    for name in ["datum", "nadgrids"] {
        changes.take(name);
    }
    // The register has UTM as a plain transverse Mercator projection, which knows no zones or
    // hemispheres.
    if definition.parameters.get("proj") == Some("tmerc") {
        if changes.get("south").is_some() {
            definition.parameters.set("y_0", 10_000_000);
        }
        if let Some(zone) = changes
            .get("zone")
            .filter(|_| is_utm(&definition.parameters))
        {
            let zone = zone.parse::<i32>().ok().filter(|it| (1..=60).contains(it));
            let zone = zone.ok_or("its `zone` must be a number from 1 to 60")?;
            definition.parameters.set("lon_0", 6 * zone - 183);
        }
    }
    let units = (changes.number("to_meter")).zip(definition.parameters.number("to_meter"));
    let has_other_unit = units.is_some_and(|(own, coded)| (own / coded - 1.0).abs() > 1e-5);
    definition.parameters.set_all(&changes);
    let changed = ambiguity(&definition.parameters, definition.ellipsoid)
        .or(has_other_unit.then_some("`to_meter` overrides the code's unit"));
    definition.ambiguity = definition.ambiguity.or(changed.map(String::from));
    Ok(definition)
}

fn is_utm(mercator: &Parameters) -> bool {
    let scale = mercator.number("k_0").or(mercator.number("k"));
    scale == Some(0.9996) && mercator.number("x_0") == Some(500_000.0)
}

fn take_shift(parameters: &mut Parameters) -> Result<Option<Vec<f64>>, String> {
    let Some(text) = parameters.take("towgs84") else {
        return Ok(None);
    };
    match text
        .split(',')
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()
    {
        Ok(numbers) if [3, 7].contains(&numbers.len()) => Ok(Some(numbers)),
        _ => Err("its `towgs84` must be three or seven numbers".into()),
    }
}
