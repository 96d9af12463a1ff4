//! A coordinate system as a notation states it, in degrees and metres.

use super::methods::Conversion;
use super::names::fold_name;
use super::shift::Ellipsoid;

pub(super) struct System {
    pub(super) datum: StatedDatum,
    /// Degrees east of Greenwich.
    pub(super) prime_meridian: f64,
    /// Metres in one unit, or without a conversion, degrees.
    pub(super) unit: f64,
    /// As PROJ's `axis`, if they are stated.
    pub(super) axes: Option<&'static str>,
    pub(super) conversion: Option<Conversion>,
    /// As in a [`Definition`](super::definition::Definition).
    pub(super) ambiguity: Option<String>,
}

pub(super) struct StatedDatum {
    pub(super) name: String,
    /// Its own code in the register.
    pub(super) code: Option<String>,
    /// The codes of systems that are said to be on it.
    pub(super) systems: Vec<String>,
    pub(super) ellipsoid: Ellipsoid,
    /// Three or seven parameters to WGS 84.
    pub(super) shift: Option<Vec<f64>>,
}

/// The axes that point these ways. Files put east before north whatever their system says, but
/// keep the order of axes that both point backwards.
pub(super) fn axes(first: &str, second: &str) -> &'static str {
    match (&*first.to_lowercase(), &*second.to_lowercase()) {
        ("south", "west") => "swu",
        ("west", "south") => "wsu",
        ("west", "north") | ("north", "west") => "wnu",
        ("east", "south") | ("south", "east") => "esu",
        _ => "enu",
    }
}

/// The seven parameters of a transformation to WGS 84, from those that it names: each in metres,
/// arc seconds or parts per million. `None` if it is of another kind, such as a grid file.
pub(super) fn helmert(method: &str, named: &[(String, f64)]) -> Option<Vec<f64>> {
    const NAMES: [&str; 7] = [
        "xaxistranslation",
        "yaxistranslation",
        "zaxistranslation",
        "xaxisrotation",
        "yaxisrotation",
        "zaxisrotation",
        "scaledifference",
    ];
    let mut numbers = vec![0.0; NAMES.len()];
    for (name, value) in named {
        numbers[NAMES.iter().position(|known| *known == fold_name(name))?] = *value;
    }
    if fold_name(method).contains("coordinateframe") {
        numbers[3..6].iter_mut().for_each(|turn| *turn = -*turn);
    }
    (!named.is_empty()).then_some(numbers)
}
