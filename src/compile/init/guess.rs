//! What a layer's fields and values probably mean, going by the customs of map suppliers.

use kiwic_ingest::{FieldSurvey, LayerSurvey, Shape};

/// Words in a value or a layer's name, and the class that they suggest. The first that fits wins.
type Clues = &'static [(&'static [&'static str], &'static str)];

const LINES: Clues = &[
    (&["ferry"], "ferry"),
    (
        &[
            "foot",
            "path",
            "pedestrian",
            "cycle",
            "steps",
            "walk",
            "trail",
        ],
        "path",
    ),
    (&["rail", "tram"], "railway"),
    (&["river"], "river"),
    (&["canal"], "canal"),
    (&["stream", "creek", "waterway", "hydro"], "stream"),
    (&["boundar", "border"], "boundary"),
    (
        &[
            "motorway",
            "freeway",
            "expressway",
            "interstate",
            "autobahn",
        ],
        "motorway",
    ),
    (&["trunk"], "trunk"),
    (&["secondary", "broad"], "secondary"),
    (&["tertiary", "collector"], "tertiary"),
    (&["minor", "local", "unclassified"], "local"),
    (
        &["primary", "major", "main", "arterial", "highway", "aroad"],
        "primary",
    ),
    (&["service", "alley", "parking", "drive"], "service"),
    (&["residential", "street"], "residential"),
    (&["track"], "track"),
];
const AREAS: Clues = &[
    (&["building", "parking"], "skip"),
    (&["ocean", "sea"], "sea"),
    (&["lake", "water", "pond", "reservoir", "river"], "water"),
    (&["forest", "wood"], "forest"),
    (&["park", "garden", "green"], "park"),
    (&["golf"], "golf"),
    (&["cemeter"], "cemetery"),
    (&["industr"], "industrial"),
    (&["airport"], "airport"),
    (&["urban", "built", "residential"], "built_up"),
    (&["countr"], "country_boundary"),
    (&["state", "provinc"], "state_boundary"),
];
const POINTS: Clues = &[
    (&["capital"], "capital"),
    (&["city"], "city"),
    (&["town"], "town"),
    (&["village"], "village"),
    (&["suburb", "district"], "suburb"),
    (&["hamlet"], "hamlet"),
    (&["fuel", "petrol", "gas"], "fuel"),
    (&["hospital"], "hospital"),
    (&["station"], "station"),
    (&["poi", "shop", "store", "landmark"], "landmark"),
];

/// A functional class counts from the most important road.
const BY_IMPORTANCE: [&str; 8] = [
    "motorway",
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "local",
    "residential",
    "service",
];
const IN_FIVE_STEPS: [&str; 5] = [
    "motorway",
    "primary",
    "secondary",
    "tertiary",
    "residential",
];

const CLASS: &[&str] = &[
    "class",
    "roadclass",
    "fclass",
    "frc",
    "funcclass",
    "fc",
    "*class",
    "type",
    "kind",
    "category",
    "*type",
];
pub(super) const NAME: &[&str] = &[
    "name", "fullname", "stname", "street", "label", "*name", "name*",
];
pub(super) const NUMBER: &[&str] = &[
    "ref",
    "route",
    "routenum*",
    "routeno",
    "roadnum*",
    "roadno",
    "shieldnum",
];
pub(super) const SPEED: &[&str] = &[
    "maxspeed",
    "speedlimit",
    "speed",
    "spdlim*",
    "kph",
    "kmh",
    "*mph",
    "speedk*",
];
pub(super) const IMPORTANCE: &[&str] = &["population", "pop", "inhabitants"];
pub(super) const ONE_WAY: &[&str] = &[
    "oneway",
    "dirtravel",
    "direction",
    "traveldir",
    "flow",
    "dir",
];
pub(super) const ID: &[&str] = &["linkid", "roadid", "edgeid", "segmentid", "id"];
pub(super) const Z_LEVEL: &[&str] = &["zlevel", "zlev"];
pub(super) const NODES: &[[&str; 2]] = &[
    ["fromnode*", "tonode*"],
    ["fnode*", "tnode*"],
    ["startnode*", "endnode*"],
    ["fromid", "toid"],
    ["fjnctid", "tjnctid"],
    ["refinid", "nrefinid"],
    ["source", "target"],
];
pub(super) const END_LEVELS: &[[&str; 2]] = &[
    ["fzlev*", "tzlev*"],
    ["fromz*", "toz*"],
    ["felev", "telev"],
    ["fromlevel", "tolevel"],
];

fn fold(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The filled field with the first of these names, in which `*` stands for any start or end.
pub(super) fn field<'a>(layer: &'a LayerSurvey, names: &[&str]) -> Option<&'a FieldSurvey> {
    field_where(layer, names, |_| true)
}

/// Like [`field`], among those with few enough values to be codes.
pub(super) fn code_field<'a>(layer: &'a LayerSurvey, names: &[&str]) -> Option<&'a FieldSurvey> {
    field_where(layer, names, |field| !field.has_more)
}

fn field_where<'a>(
    layer: &'a LayerSurvey,
    names: &[&str],
    fits: impl Fn(&FieldSurvey) -> bool,
) -> Option<&'a FieldSurvey> {
    let is_called =
        |field: &FieldSurvey, name: &str| match (name.strip_prefix('*'), name.strip_suffix('*')) {
            (Some(end), _) => fold(&field.name).ends_with(end),
            (_, Some(start)) => fold(&field.name).starts_with(start),
            _ => fold(&field.name) == name,
        };
    names.iter().find_map(|name| {
        layer
            .fields
            .iter()
            .find(|field| field.filled > 0 && is_called(field, name) && fits(field))
    })
}

pub(super) fn pair<'a>(
    layer: &'a LayerSurvey,
    names: &[[&str; 2]],
) -> Option<[&'a FieldSurvey; 2]> {
    names
        .iter()
        .find_map(|[from, to]| Some([field(layer, &[from])?, field(layer, &[to])?]))
}

fn class_in_words(text: &str, shape: Shape) -> Option<&'static str> {
    let clues = match shape {
        Shape::Point => POINTS,
        Shape::Line => LINES,
        Shape::Area => AREAS,
    };
    let text = text.to_lowercase();
    // A short word counts only where a word starts, so that `broad` is `B Road` and not `abroad`.
    let starts = || {
        text.char_indices()
            .filter(|&(at, _)| !text[..at].ends_with(char::is_alphabetic))
            .map(|(at, _)| fold(&text[at..]))
    };
    clues
        .iter()
        .find(|(words, _)| {
            words
                .iter()
                .any(|word| starts().any(|rest| rest.starts_with(word)))
        })
        .map(|&(_, class)| class)
}

/// The field that is named like a class, or else one whose values mostly sound like classes.
pub(super) fn class_field(layer: &LayerSurvey, shape: Shape) -> Option<&FieldSurvey> {
    let name = field(layer, NAME).map(|field| &field.name);
    let sounds_so = |field: &&FieldSurvey| {
        let known = field
            .values
            .keys()
            .filter(|value| class_in_words(value, shape).is_some());
        !field.has_more
            && Some(&field.name) != name
            && 2 * known.count() > field.values.len()
            && !field.values.keys().any(|value| value.contains('('))
    };
    code_field(layer, CLASS).or_else(|| layer.fields.iter().find(sounds_so))
}

/// What the layer as a whole is, as a value of `as`.
pub(super) fn whole(layer: &LayerSurvey, shape: Shape) -> &'static str {
    const NO_ROADS: [&str; 5] = ["railway", "river", "canal", "stream", "boundary"];
    match (shape, class_in_words(&layer.name, shape)) {
        (Shape::Line, class) => class
            .filter(|class| NO_ROADS.contains(class))
            .unwrap_or("road"),
        (_, Some(class)) if class != "skip" => class,
        (Shape::Point, _) => "place",
        (Shape::Area, _) => "boundary",
    }
}

/// The class of one value of the class field.
pub(super) fn class(
    field: &FieldSurvey,
    value: &str,
    whole: &str,
    shape: Shape,
) -> Option<&'static str> {
    let by_number = || {
        let numbers: Vec<u8> = field
            .values
            .keys()
            .map(|value| value.parse().ok())
            .collect::<Option<_>>()?;
        let (number, first) = (
            value.parse::<usize>().ok()?,
            usize::from(!numbers.contains(&0)),
        );
        match numbers.iter().max()? {
            ..=5 if first == 1 => IN_FIVE_STEPS.get(number - 1).copied(),
            ..=9 => BY_IMPORTANCE
                .get(number - first)
                .or(BY_IMPORTANCE.last())
                .copied(),
            _ => None,
        }
    };
    class_in_words(value, shape).or_else(|| by_number().filter(|_| whole == "road"))
}

/// The direction that one value of the one-way field stands for.
pub(super) fn direction(field: &FieldSurvey, value: &str) -> Option<&'static str> {
    // Beside B for both, F and T are "from" and "to"; alone they may be "false" and "true".
    let has_both = field
        .values
        .keys()
        .any(|value| value.eq_ignore_ascii_case("b"));
    match value.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "ft" | "+" | "forward" | "positive" => Some("forward"),
        "-1" | "tf" | "-" | "reverse" | "backward" | "negative" => Some("backward"),
        "no" | "false" | "0" | "b" | "both" => Some("both"),
        "f" if has_both => Some("forward"),
        "t" if has_both => Some("backward"),
        _ => None,
    }
}

pub(super) fn means_yes(value: &str) -> bool {
    ["yes", "y", "true", "t", "1"].contains(&value.to_lowercase().as_str())
}
