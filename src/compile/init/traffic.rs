//! Finds the fields that say where a car may drive, and what their values mean.

use kiwic_ingest::{FieldSurvey, LayerSurvey};

use super::clues::{self, best, called, has_word, is_one_of, means_no, means_yes, share};

const DESTINATION: &str = "access = \"destination\"";

/// Names that ask "is it one-way?", so that a yes is along the line.
const ONE_WAY: &str = "oneway* *oneway einbahn* sensunique sentidounico sensounico eenricht* enkelrikt* \
    jednokier* directed односторон* *一方通行* *单行* *일방*";
const DIRECTION: &str = "dirtravel diroftravel traveldir* trafdir* trafficdir* trafficflow sens senscirc* \
    sensdecirc* sentido* senso rijricht* fahrtricht* verkehrsricht* ajosuunta korretning *通行方向*";
/// Names that as often hold a point of the compass, or the flow of a river.
const PERHAPS_DIRECTION: &str = "direction* dir dircode* flow* richtung direccion 方向";

/// Words that mean a direction in whatever field they stand.
const FORWARD: &str = "ft fromto forward positive direct sensdirect samedirection withdigiti* followdigiti* \
    indirection inrichtung onewaydigiti* onewayft";
const BACKWARD: &str = "tf tofrom backward reverse reversed negative inverse inverso sensinverse oppositedirection \
    against* inoppositedirection gegenrichtung onewayagainst* onewaytf";
const BOTH: &str = "b both bothways bothdirections tw twoway* notoneway bidirectional bi double doublesens \
    beide* ambos doble* 双向";

const CAR_ALLOWED: &str = "arauto auto autos car cars motorcar motorveh* caraccess autoaccess vehaccess \
    drivable driveable pkw kfz";
const ACCESS: &str = "access acces accesvl acceso zugang toegang alloweduses accesstype";

/// A field, and the meaning of each of its values where that is known.
pub(super) struct Codes<'a> {
    pub(super) field: &'a FieldSurvey,
    pub(super) values: Vec<(&'a str, u64, Option<&'static str>)>,
}

impl<'a> Codes<'a> {
    fn new(field: &'a FieldSurvey, meaning: impl Fn(&str) -> Option<&'static str>) -> Self {
        let values = clues::commonest(field).into_iter();
        let values = values
            .map(|(value, rows)| (value, rows, meaning(value)))
            .collect();
        Self { field, values }
    }

    pub(super) fn has(&self, meanings: &[&str]) -> bool {
        self.rows(meanings) > 0
    }

    fn rows(&self, meanings: &[&str]) -> u64 {
        let values = self.values.iter();
        let meant = values.filter(|(.., meaning)| meaning.is_some_and(|it| meanings.contains(&it)));
        meant.map(|(_, rows, _)| rows).sum()
    }
}

fn direction(field: &FieldSurvey, value: &str) -> Option<&'static str> {
    let is_called = |list| is_one_of(&field.name, list);
    let has = |list| field.values.keys().any(|value| is_one_of(value, list));
    let (asks, tells) = (is_called(ONE_WAY), is_called(DIRECTION));
    // With a 2 or a 3 among them, nothing says what a 1 is.
    let is_signed = field
        .values
        .keys()
        .all(|it| it.parse::<f64>().is_err() || ["0", "1", "-1"].contains(&it.as_str()))
        && (asks || field.values.contains_key("-1") && (tells || is_called(PERHAPS_DIRECTION)));
    // Beside B for both, F and T are "from" and "to"; alone they may be "false" and "true".
    let has_ends =
        has("b") && (asks || tells || is_called(PERHAPS_DIRECTION)) || is_called("dirtravel");
    Some(match value.to_lowercase().as_str() {
        "h" if is_called("rijricht*") => "forward",
        "t" if is_called("rijricht*") => "backward",
        "2" if is_called("ajosuunta") => "both",
        "3" if is_called("ajosuunta") => "backward",
        "4" if is_called("ajosuunta") => "forward",
        "nv" if is_called("trafdir") => "closed",
        "1" if is_signed => "forward",
        "-1" if is_signed => "backward",
        "0" if is_signed || asks => "both",
        "1" | "-1" | "0" => return None,
        "+" if asks || tells => "forward",
        "-" if (asks || tells) && field.values.contains_key("+") => "backward",
        "f" if has_ends => "forward",
        "t" if has_ends && !has("w a") => "backward",
        "f" | "t" => return None,
        // Beside FT and TF, some suppliers' N is "no one-way", and others' "no traffic".
        "n" if has("ft tf f t") => return None,
        // Or it is north.
        "n" if has("s e w") => return None,
        _ if is_one_of(value, FORWARD) => "forward",
        _ if is_one_of(value, BACKWARD) => "backward",
        _ if is_one_of(value, BOTH) || asks && means_no(value) => "both",
        "none" if asks => "both",
        "reversible" | "alternating" => "reversible",
        _ if asks && means_yes(value) => "forward",
        _ if tells && is_one_of(value, "oneway unico sensunique sentidounico sensounico") => {
            "forward"
        }
        _ => return None,
    })
}

/// Whether a field is about other vehicles than cars.
pub(super) fn is_for_others(field: &FieldSurvey) -> bool {
    const OTHERS: &str = "*bike* *bicycle* *cycl* bus* *waybus* *dirbus* *fiets* *velo *rad *truck* *hgv* *lkw* *psv* *taxi*";
    is_one_of(&field.name, OTHERS) || has_word(&field.name, "velo bus buses")
}

/// The field that gives the direction of traffic, by its name or by its values.
pub(super) fn directions(layer: &LayerSurvey) -> Option<Codes<'_>> {
    let is_compass = |value: &str| {
        is_one_of(
            value,
            "n s e w ne nw se sw nb sb eb wb north* south* east* west*",
        )
    };
    let scored = clues::filled(layer)
        .filter(|field| !field.has_more)
        .filter_map(|field| {
            let codes = Codes::new(field, |value| direction(field, value));
            let known = share(field, |value| direction(field, value).is_some());
            let is_named = is_one_of(&field.name, ONE_WAY)
                || is_one_of(&field.name, DIRECTION) && share(field, is_compass) < 0.5;
            // FT may be feet, and a positive anything.
            let speaks = known >= 0.8
                && codes.has(&["forward", "backward"])
                && (is_one_of(&field.name, PERHAPS_DIRECTION)
                    || field
                        .values
                        .keys()
                        .any(|it| is_one_of(it, "tf *digiti* *direction *directions twoway")));
            // A flag says that a road is one-way, and a field beside it which way.
            let bonus = |holds, bonus| if holds { bonus } else { 0.0 };
            let score = known + bonus(is_named, 0.5) + bonus(codes.has(&["backward"]), 0.6);
            ((is_named || speaks) && !is_for_others(field)).then_some((score, codes))
        });
    best(scored)
}

pub(super) fn has_one_ways(layer: &LayerSurvey) -> bool {
    directions(layer).is_some_and(|it| it.has(&["forward", "backward"]))
}

/// The fields beside the chosen one that only say whether a road is one-way.
fn one_way_flags<'a>(layer: &'a LayerSurvey, chosen: &Codes) -> impl Iterator<Item = Codes<'a>> {
    const FLAG: &str =
        "oneway isoneway onewayflag onewayind einbahn einbahnstrasse sensunique sentidounico";
    let is_other = |it: &&FieldSurvey| it.name != chosen.field.name && !it.has_more;
    let flags = called(layer, FLAG).filter(is_other);
    flags.map(|field| Codes::new(field, |value| direction(field, value)))
}

/// A flag that calls more roads two-way, or more one-way, than the chosen field leaves so.
pub(super) fn contradicting_flag<'a>(layer: &'a LayerSurvey, chosen: &Codes) -> Option<Codes<'a>> {
    let overlap = |one_way: &Codes, two_way: &Codes| {
        one_way.rows(&["forward", "backward"]) + two_way.rows(&["both"]) > layer.rows
    };
    one_way_flags(layer, chosen).find(|flag| overlap(chosen, flag) || overlap(flag, chosen))
}

/// The one-way flag that decides where the chosen field is blank, if one table can serve both.
pub(super) fn flag_behind<'a>(layer: &'a LayerSurvey, chosen: &Codes) -> Option<Codes<'a>> {
    let agrees = |own: &(&str, u64, Option<&str>)| {
        let mut namesakes = chosen
            .values
            .iter()
            .filter(|it| it.0.eq_ignore_ascii_case(own.0));
        namesakes.all(|it| it.2 == own.2)
    };
    one_way_flags(layer, chosen)
        .find(|flag| flag.has(&["forward"]) && flag.values.iter().all(agrees))
        .filter(|_| chosen.field.filled < layer.rows)
}

/// A field other than the chosen one that may give the direction, though its values do not say so.
pub(super) fn doubtful_direction<'a>(
    layer: &'a LayerSurvey,
    chosen: Option<&Codes>,
) -> Option<&'a FieldSurvey> {
    let mut named = [ONE_WAY, DIRECTION, PERHAPS_DIRECTION]
        .into_iter()
        .flat_map(|list| called(layer, list));
    named.find(|field| !field.has_more && chosen.is_none_or(|it| it.field.name != field.name))
}

/// The field that says whether cars may use a road.
pub(super) fn access(layer: &LayerSurvey) -> Option<Codes<'_>> {
    let in_words = |value: &str| {
        Some(match () {
            _ if is_one_of(
                value,
                "public open all auto car permissive libre offentlich",
            ) =>
            {
                "open"
            }
            _ if is_one_of(value, "destination customers anlieger*") => "destination",
            _ if is_one_of(
                value,
                "private prive privat privado restricted residents permit",
            ) =>
            {
                "private"
            }
            _ if is_one_of(value, "closed prohibited gesperrt interdit") => "closed",
            _ if is_one_of(value, "walk bike walkbike bus pedestrian* emergency") => "others",
            _ => return None,
        })
    };
    let with_flags = |value: &str| match () {
        _ if means_yes(value) => Some("open"),
        _ if means_no(value) || value.eq_ignore_ascii_case("f") => Some("closed"),
        _ => in_words(value),
    };
    // A bare yes or no under `ACCESS` may be about wheelchairs, or about controlled access.
    let worded =
        called(layer, ACCESS).filter(|field| share(field, |it| in_words(it).is_some()) > 0.0);
    let field = called(layer, CAR_ALLOWED)
        .chain(worded)
        .find(|field| !field.has_more)?;
    Some(Codes::new(field, with_flags)).filter(|codes| codes.values.iter().any(|it| it.2.is_some()))
}

/// A field other than the chosen one that may limit cars.
pub(super) fn doubtful_access<'a>(
    layer: &'a LayerSurvey,
    chosen: Option<&Codes>,
) -> Option<&'a FieldSurvey> {
    let mut named = called(layer, CAR_ALLOWED).chain(called(layer, ACCESS));
    named.find(|field| !field.has_more && chosen.is_none_or(|it| it.field.name != field.name))
}

fn flag(field: &FieldSurvey, value: &str) -> Option<bool> {
    // Microsoft Access writes yes as -1, which beside a 1 rather means "not known".
    let is_yes = means_yes(value)
        || value == "-1" && field.values.contains_key("0") && !field.values.contains_key("1");
    (is_yes || means_no(value) || value.eq_ignore_ascii_case("f")).then_some(is_yes)
}

/// The fields that give some roads a private owner.
pub(super) fn private_owners(layer: &LayerSurvey) -> impl Iterator<Item = Codes<'_>> {
    let owners = called(layer, "owner* roadowner* jurisdic*").filter(|field| !field.has_more);
    let effect = |owner: &str| is_one_of(owner, "private").then_some(DESTINATION);
    let codes = owners.map(move |field| Codes::new(field, effect));
    codes.filter(|it| it.has(&[DESTINATION]))
}

/// The fields that hold a yes or a no, each with what one of its answers sets.
pub(super) fn flags(layer: &LayerSurvey) -> impl Iterator<Item = Codes<'_>> {
    const FLAGS: [(&str, bool, &str); 8] = [
        ("toll* istoll maut peage peaje", true, "toll = true"),
        ("bridge* isbridge brucke pont puente", true, "bridge = true"),
        ("tunnel* istunnel tunel", true, "tunnel = true"),
        ("ramp* isramp sliprd sliproad", true, "ramp = true"),
        (
            "roundabout* isroundabout kreisverkehr",
            true,
            "roundabout = true",
        ),
        ("private* isprivate privat prive", true, DESTINATION),
        ("artraff thrutraffic throughtraffic", false, DESTINATION),
        (
            "closed isclosed gesperrt nocars",
            true,
            "access = \"closed\"",
        ),
    ];
    FLAGS.into_iter().filter_map(|(names, answer, effect)| {
        let is_flag = |field: &&FieldSurvey| {
            !is_one_of(&field.name, "*free *frei")
                && share(field, |it| flag(field, it).is_some()) > 0.9
        };
        let field = called(layer, names).find(is_flag)?;
        Some(Codes::new(field, |value| {
            (flag(field, value) == Some(answer)).then_some(effect)
        }))
    })
}
