//! Finds the fields that hold speeds, populations, ids and z-levels, by their names and values.

use kiwic_ingest::{FieldSurvey, LayerSurvey};

use super::clues::{self, called, has_word, is_one_of, share};
use super::traffic::is_for_others;

const SPEED: &str = "maxspeed speedlim* postedspeed* postspeed postspd spdlim* maxspd speed speedmph \
    speedk* *mph kph kmh *speed vitesse* vitmax velocidad* velocita* *geschwindigkeit tempo* vmax \
    *snelheid hastighet* nopeus* скорость *限速* *速度* *속도*";
const SPEEDS_BY_DIRECTION: &[[&str; 2]] = &[
    ["ftspeed*", "tfspeed*"],
    ["speedft", "speedtf"],
    ["abspeed", "baspeed"],
    ["speedab", "speedba"],
    ["frspdlim", "tospdlim"],
    ["maxspeedforward", "maxspeedbackward"],
    ["speedforward", "speedbackward"],
];
/// What many suppliers write for a limit that is not known.
pub(super) const NO_LIMIT: &str = "99";
const IMPORTANCE: &str =
    "population pop inhabitants einwohner* poblacion habitants популяция население 人口";
const LINK_ID: &str = "linkid roadid edgeid segmentid segid wvkid id";
const NODES: &[[&str; 2]] = &[
    ["fromnode*", "tonode*"],
    ["fnode*", "tnode*"],
    ["startnode*", "endnode*"],
    ["beginnode*", "endnode*"],
    ["snode*", "enode*"],
    ["nodefrom*", "nodeto*"],
    ["nodeidfrom", "nodeidto"],
    ["fromintersection*", "tointersection*"],
    ["fjnctid", "tjnctid"],
    ["refinid", "nrefinid"],
    ["jteidbeg", "jteidend"],
    ["vonknoten*", "nachknoten*"],
    ["fromid", "toid"],
    ["source", "target"],
    ["u", "v"],
];
const Z_LEVEL: &str = "zlevel zlev possol niveau ebene layer";
const END_LEVELS: &[[&str; 2]] = &[
    ["fzlev*", "tzlev*"],
    ["fromz*", "toz*"],
    ["felev", "telev"],
    ["fromlevel*", "tolevel*"],
    ["frmlvlco*", "tolvlco*"],
    ["refzlevel", "nrefzlevel"],
];

fn numbers(field: &FieldSurvey) -> impl Iterator<Item = f64> {
    field
        .values
        .keys()
        .filter_map(|value| value.replace(',', ".").parse().ok())
}

fn pair<'a>(
    layer: &'a LayerSurvey,
    names: &[[&'a str; 2]],
    fits: impl Fn(&&FieldSurvey) -> bool,
) -> Option<[&'a FieldSurvey; 2]> {
    let find = |name| called(layer, name).find(&fits);
    names
        .iter()
        .find_map(|&[from, to]| Some([find(from)?, find(to)?]))
}

/// Not so a category from 1 to 8.
fn is_speed(field: &&FieldSurvey) -> bool {
    share(field, |value| {
        let digits = value.split(|c: char| !c.is_ascii_digit()).next();
        digits.is_some_and(|it| {
            it.parse()
                .is_ok_and(|speed: u16| (10..=250).contains(&speed))
        })
    }) > 0.0
}

/// The fields with speeds, each with its key under `fields`.
pub(super) fn speeds(layer: &LayerSurvey) -> Vec<(&'static str, &FieldSurvey)> {
    match pair(layer, SPEEDS_BY_DIRECTION, is_speed) {
        Some([along, back]) => vec![
            ("speed_limit_forward", along),
            ("speed_limit_backward", back),
        ],
        None => Vec::from_iter(
            called(layer, SPEED)
                .filter(|it| !has_word(&it.name, "min minimum") && !is_for_others(it))
                .find(is_speed)
                .map(|it| ("speed_limit", it)),
        ),
    }
}

/// Whether bare speeds are in miles an hour, and the evidence unless the field itself says.
pub(super) fn is_in_mph(layer: &LayerSurvey, speed: &FieldSurvey) -> (bool, Option<&'static str>) {
    const FASTEST_MPH: f64 = 85.0;
    if is_one_of(&speed.name, "*mph*") {
        return (true, None);
    }
    if is_one_of(&speed.name, "*kph* *kmh* speedk*") || numbers(speed).next().is_none() {
        return (false, None);
    }
    let [lon, lat] = layer.position.unwrap_or_default();
    let lies_in = |[west, south, east, north]: [f64; 4]| {
        (west..east).contains(&lon) && (south..north).contains(&lat)
    };
    let in_britain = [
        [-6.5, 49.8, 0.5, 61.0],
        [0.5, 51.1, 1.8, 53.0],
        [0.5, 50.7, 1.45, 51.1],
    ]
    .into_iter()
    .any(lies_in)
        && !lies_in([-7.0, 51.5, -5.9, 54.1]);
    let in_north_america = lies_in([-170.0, 18.0, -65.0, 72.0]);
    // Limits in km/h go in tens.
    let has_fives = numbers(speed).any(|it| it > 20.0 && it % 10.0 == 5.0);
    let (is_mph, evidence) = match () {
        _ if numbers(speed).any(|it| it > FASTEST_MPH && it <= 250.0 && it != 99.0) => {
            (false, "some are too high for mph")
        }
        _ if layer.is_in_feet => (true, "the layer is measured in feet"),
        _ if in_britain => (true, "the layer lies in Britain"),
        _ if in_north_america && has_fives => (
            true,
            "the layer lies in North America and has limits that end in 5",
        ),
        _ => (false, "nothing speaks for mph"),
    };
    (is_mph, Some(evidence))
}

pub(super) fn importance(layer: &LayerSurvey) -> Option<&FieldSurvey> {
    called(layer, IMPORTANCE).find(|field| numbers(field).next().is_some())
}

pub(super) fn is_unique(field: &FieldSurvey) -> bool {
    field.values.values().all(|&rows| rows == 1)
}

pub(super) fn link_id(layer: &LayerSurvey) -> Option<&FieldSurvey> {
    called(layer, LINK_ID).find(|field| share(field, |value| field.values[value] == 1) >= 0.5)
}

/// Nearly every row has them, and no junction has more than a dozen arms.
pub(super) fn nodes(layer: &LayerSurvey) -> Option<[&FieldSurvey; 2]> {
    const MOST_ARMS: u64 = 12;
    pair(layer, NODES, |field| {
        field.filled * 10 >= layer.rows * 9
            && share(field, |value| {
                field.values[value] <= MOST_ARMS && value != "0" && !value.contains(' ')
            }) >= 0.5
    })
}

/// Few small whole numbers, unlike heights in metres.
fn is_level(field: &&FieldSurvey) -> bool {
    const MOST_LEVELS: usize = 20;
    let commonest = clues::commonest(field).first().map_or(0, |&(_, rows)| rows);
    field.values.len() <= MOST_LEVELS
        && share(field, |value| value.parse::<i8>().is_ok()) == 1.0
        && (numbers(field).all(|level| level.abs() <= 9.0) || 2 * commonest > field.filled)
}

pub(super) fn end_levels(layer: &LayerSurvey) -> Option<[&FieldSurvey; 2]> {
    pair(layer, END_LEVELS, is_level)
}

pub(super) fn z_level(layer: &LayerSurvey) -> Option<&FieldSurvey> {
    called(layer, Z_LEVEL).find(is_level)
}

/// Most rows are blank or 0, unlike those of a field that numbers the layers of a drawing.
pub(super) fn is_mostly_on_the_ground(layer: &LayerSurvey, field: &FieldSurvey) -> bool {
    let elsewhere = field.filled - field.values.get("0").unwrap_or(&0);
    2 * elsewhere <= layer.rows
}
