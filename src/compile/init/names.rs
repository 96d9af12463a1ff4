//! Finds the fields that hold a layer's names and road numbers.

use kiwic_ingest::{FieldSurvey, LayerSurvey, Shape};

use super::clues::{self, best, called, has_word, is_one_of, share, words};

/// "Name", in the main languages.
const NAME: &str = "name nom nombre nome naam namn navn nimi nazwa nazev nev toponym* bezeichnung \
    название наименование имя 名称 名前 名字 名稱 이름 명칭 mingcheng";
const WHOLE_NAME: &str = "fullname fullnm completename placename";
const STREET_NAME: &str = "fullst* street streetname* streetnm streetnam stname* lstname* rstname* strname stlabel \
    roadname* roadnm rdname lfname linearname* strasse straße strassenname straßenname strassenna \
    straatnaam sttnaam nomrue* nomvoie* nomvia nombrevia* logradouro gatunamn vejnavn gatenavn \
    tienimi* ulica улица 道路名* 路名 路線名 도로명";
const ANY_NAME: &str = "label title *name* *nam *nm nom* *naam *namn *navn *名 *名称 *명";
/// Words that make a field's name that of something else than the feature.
const OF_OTHERS: &str = "id code cd type typ lang language source origin toid file user editor owner \
    operator county state country muni* city line agency layer old alias alt alternate from to cross";
/// What kind of street it is: a word after its name, and one before it.
const TYPE_AFTER: &str = "street st road rd avenue ave av lane ln drive dr boulevard blvd way court ct \
    place pl terrace ter crescent cres close circle cir parkway pkwy highway hwy trail trl loop \
    *strasse *straße str *weg *gasse *straat *laan *gatan *vagen *vej *katu *路 *街 *通り *로 *길";
const TYPE_BEFORE: &str = "rue chemin impasse allee calle avenida carrer camino paseo via viale corso \
    piazza rua travessa ulica ul улица ул проспект";
const NUMBER: &str = "ref routenum* routeno rtenum* rtnumber* roadnum* roadno rdnum shieldnum hwynum* \
    route numero wegnummer strassennummer tienumero 路線番号";
/// Whole values that stand for "no name".
const NO_NAME: &str = "nr nc na none unknown unnamed unnamedroad unnamedstreet noname unbekannt \
    sansnom sinnombre semnome 无名 无名路 无名道路 無名 名称なし 名称不明";

pub(super) struct Name<'a> {
    /// One field, or several composed.
    pub(super) key: String,
    pub(super) fields: Vec<&'a FieldSurvey>,
    /// The field's own name says that it holds the names.
    pub(super) is_sure: bool,
}

fn is_text(field: &FieldSurvey) -> bool {
    let is_word = |value: &str| {
        let count = |test: fn(&char) -> bool| value.chars().filter(test).count();
        count(|c| c.is_alphabetic()) > count(char::is_ascii_digit) / 2
            && (value.contains(' ') || count(char::is_ascii_digit) < 6)
    };
    share(field, is_word) >= 0.5
}

/// The share of its values that end or start like the name of a street.
pub(super) fn streetlike(field: &FieldSurvey) -> f64 {
    share(field, is_streetlike)
}

fn is_streetlike(value: &str) -> bool {
    let words = words(value);
    let is_in = |word: Option<&String>, list| word.is_some_and(|word| is_one_of(word, list));
    is_in(words.last(), TYPE_AFTER) || is_in(words.first(), TYPE_BEFORE)
}

/// Whether a field's name says that it holds those of streets.
pub(super) fn is_of_streets(field: &FieldSurvey) -> bool {
    is_one_of(&field.name, STREET_NAME)
}

/// Whether it holds only the last or first word of streets' names, as `ST` and `AVE`.
pub(super) fn is_street_type(field: &FieldSurvey) -> bool {
    is_one_of(
        &field.name,
        "*pretyp* *postyp* *posttyp* streetsuffix suftype",
    ) || is_one_of(&field.name, "*typ* *suf* *sfx* *tipo*")
        && share(field, |value| words(value).len() == 1) > 0.9
        && streetlike(field) >= 0.6
}

pub(super) fn name(layer: &LayerSurvey, is_road: bool) -> Option<Name<'_>> {
    let score = |field: &FieldSurvey| {
        let words = words(&field.name);
        let is_plain = [NAME, WHOLE_NAME]
            .iter()
            .any(|list| is_one_of(&field.name, list));
        // Such as `NAME_ZH` and `name1`.
        let is_variant =
            matches!(&words[..], [first, rest] if is_one_of(first, NAME) && rest.len() <= 2);
        let rank = match () {
            _ if has_word(&field.name, OF_OTHERS) || is_street_type(field) || !is_text(field) => {
                return None;
            }
            _ if is_plain || is_road && is_of_streets(field) => 4.0,
            _ if is_variant => 3.0,
            _ if is_one_of(&field.name, ANY_NAME) || has_word(&field.name, NAME) => 2.0,
            _ if is_road
                && streetlike(field) >= 0.5
                && field.values.len() as u64 * 2 > field.filled.min(64) =>
            {
                1.0
            }
            _ => return None,
        };
        // Among equals, the one that says most.
        let length = field.characters as f64;
        Some(rank + length / (length + layer.rows as f64))
    };
    let scored = clues::filled(layer).filter_map(|field| score(field).map(|it| (it, (it, field))));
    let (score, field) = best(scored)?;
    let fields = if is_road {
        parts(layer, field)
    } else {
        vec![field]
    };
    // The names that the survey has not listed may hold the direction that is put before them.
    let may_double = fields.len() > 1 && field.has_more && lacking_types(layer, field).is_empty();
    Some(Name {
        key: template(&fields),
        fields,
        is_sure: score >= 3.0 && !may_double,
    })
}

/// One field's name, or those of several as one template.
pub(super) fn template(fields: &[&FieldSurvey]) -> String {
    match fields {
        [only] => only.name.clone(),
        _ => Vec::from_iter(fields.iter().map(|part| format!("{{{}}}", part.name))).join(" "),
    }
}

/// A street's name with those fields before and after it that it does not hold already.
pub(super) fn parts<'a>(layer: &'a LayerSurvey, name: &'a FieldSurvey) -> Vec<&'a FieldSurvey> {
    const BEFORE: &str = "*predir* *prefix* *dirpre* fedirp pdir";
    const AFTER: &str = "*postdir* *posdir* *sufdir* *suffix* *dirsuf* fedirs sdir";
    let (leading, trailing): (Vec<_>, Vec<_>) =
        lacking_types(layer, name).into_iter().partition(|field| {
            is_one_of(&field.name, "*pre*")
                || share(field, |value| is_one_of(value, TYPE_BEFORE)) > 0.5
        });
    let is_bare = !(leading.is_empty() && trailing.is_empty());
    let direction = |list, end: fn(&[String]) -> Option<&String>| {
        let holds_one = |value: &String| end(&words(value)).is_some_and(|it| is_compass(it));
        let is_own = |field: &&FieldSurvey| !has_word(&field.name, "cross from to alt rte route");
        (called(layer, list).filter(is_own))
            .find(|field| share(field, is_compass) >= 0.5)
            .filter(|_| is_bare || !name.values.keys().any(holds_one))
    };
    let all = [
        called(layer, "*premod*").find(|_| is_bare),
        direction(BEFORE, <[String]>::first),
        leading.first().copied(),
        Some(name),
        trailing.first().copied(),
        direction(AFTER, <[String]>::last),
    ];
    all.into_iter().flatten().collect()
}

fn is_compass(word: &str) -> bool {
    is_one_of(
        word,
        "n s e w ne nw se sw north south east west northeast northwest southeast southwest",
    )
}

/// The fields with the kinds of street, unless the names hold those already.
fn lacking_types<'a>(layer: &'a LayerSurvey, name: &FieldSurvey) -> Vec<&'a FieldSurvey> {
    // On a line, such a field may hold its class.
    let is_of_address = |field: &FieldSurvey| {
        layer.shape != Some(Shape::Line) && is_one_of(&field.name, "streettype sttype")
    };
    let is_type =
        |field: &&FieldSurvey| is_text(field) && (is_street_type(field) || is_of_address(field));
    let types: Vec<_> = clues::filled(layer).filter(is_type).collect();
    // One word alone, such as "Court", is a name and not a kind.
    let is_whole = |value: &str| {
        let kinds = || types.iter().flat_map(|field| field.values.keys());
        matches!(&words(value)[..], [_, .., last]
            if is_streetlike(value) || kinds().any(|it| clues::fold(it) == *last))
    };
    match share(name, is_whole) < 0.5 {
        true => types,
        false => Vec::new(),
    }
}

pub(super) fn number(layer: &LayerSurvey) -> Option<&FieldSurvey> {
    const LONGEST: usize = 12;
    let is_number =
        |value: &str| value.len() <= LONGEST && value.contains(|c: char| c.is_ascii_digit());
    called(layer, NUMBER)
        .find(|field| share(field, |it| is_number(it) || is_placeholder(it)) >= 0.7)
}

pub(super) fn is_placeholder(value: &str) -> bool {
    is_one_of(value, NO_NAME) || clues::fold(value).is_empty()
}
