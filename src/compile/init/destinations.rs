//! Recognises addresses, places of interest and the house numbers of centre lines.

use kiwic_ingest::{FieldSurvey, LayerSurvey, Shape};

use super::clues::{Glossary, called, commonest, has_word, look_up, share};
use super::page::{Page, key, quoted, rows};
use super::{classes, names};

const HOUSE_NUMBERS: &str = "addrhousenumber housenumber housenum houseno housenr streetnumber streetnum streetno stnum \
    addressnumber addressnum addnumber addrnum addrno addnum civicnumber civicnum hausnummer hausnr hnr huisnummer \
    husnummer numerocivico number numero num nr no";
const NUMBER_SUFFIXES: &str = "housenumbersuffix housenumsuf* addnumsuf* addrnumsuf* addrnsfx numbersuffix numsuf* \
    hnrzusatz huisletter suffixe rep";
const STREETS: &str = "addrstreet street fullstreetname fullstreet stnamfull streetname stname roadname road \
    thoroughfare strasse strassenname straatnaam straat nomvoie voie rue calle via gatunamn vejnavn";
const POSTAL_CODES: &str = "addrpostcode postcode postalcode postal zip zipcode zip5 plz codepostal codepost postnummer postnr";
const TOWNS: &str = "addrcity city town postcity posttown postcomm locality municipality muni ort gemeinde woonplaats \
    nomcommune commune ville";
const CATEGORY_FIELDS: &str =
    "category poicategory poitype kategorie categorie cat type kind class typ art";
/// The classes of layers whose rows have an address, but are more than that.
const SITES: [&str; 8] = [
    "hospital", "fuel", "station", "landmark", "park", "golf", "cemetery", "airport",
];

/// The built-in categories, by words in a layer's own.
const CATEGORIES: Glossary = &[
    ("charging charger ladestation ladesaule", "charging"),
    (
        "fuel petrol gasstation fillingstation servicestation tankstelle tankstation",
        "fuel",
    ),
    ("parking carpark parkplatz parkhaus", "parking"),
    (
        "restaurant* cafe* fastfood food pub bar diner pizzeria",
        "food",
    ),
    (
        "hotel* motel* hostel* lodging accommodation guesthouse",
        "hotel",
    ),
    (
        "hospital* pharmac* clinic* doctor* dentist* health apotheke krankenhaus",
        "health",
    ),
    ("bank banks atm", "bank"),
    (
        "shop* store* supermarket* grocery mall bakery retail",
        "shop",
    ),
    ("airport* airfield flughafen", "airport"),
    ("police firestation postoffice library townhall", "public"),
    ("station* bahnhof ferryterminal", "station"),
    (
        "museum* monument* castle* attraction* sight* viewpoint zoo",
        "sight",
    ),
    ("school* college* universit* kindergarten", "education"),
    ("church* mosque* synagogue* temple*", "worship"),
];

/// The key of each end of each side, with the words for that side and that end.
const RANGE_ENDS: [(&str, &str, &str); 4] = [
    ("left_from", "l left lf lt", "f fr from lo low start"),
    ("left_to", "l left lf lt", "t to hi high end"),
    ("right_from", "r right rt", "f fr from lo low start"),
    ("right_to", "r right rt", "t to hi high end"),
];
const NUMBER_WORDS: [&str; 9] = [
    "", "add", "addr", "address", "hn", "num", "no", "nr", "house",
];

fn has_digits(field: &FieldSurvey) -> bool {
    share(field, |value| {
        value.contains(|it: char| it.is_ascii_digit())
    }) > 0.5
}

fn house_number(layer: &LayerSurvey) -> Option<&FieldSurvey> {
    called(layer, HOUSE_NUMBERS).find(|field| has_digits(field))
}

/// The house number's field, with that of its letter or `bis` as one template.
fn whole_number(layer: &LayerSurvey) -> Option<String> {
    let number = house_number(layer)?;
    let is_bare = number.values.keys().all(|it| it.parse::<f64>().is_ok());
    let suffix = called(layer, NUMBER_SUFFIXES).find(|_| is_bare);
    Some(names::template(&Vec::from_iter(
        [number].into_iter().chain(suffix),
    )))
}

/// The street's field, or several as one template.
fn street(layer: &LayerSurvey) -> Option<String> {
    let name = called(layer, STREETS).find(|field| !has_only_numbers(field))?;
    Some(names::template(&names::parts(layer, name)))
}

fn has_only_numbers(field: &FieldSurvey) -> bool {
    share(field, |value| value.parse::<f64>().is_ok()) > 0.9
}

/// The field whose values are kinds of places of interest.
pub(super) fn category_field(layer: &LayerSurvey) -> Option<&FieldSurvey> {
    let is_of_places =
        |field: &&FieldSurvey| share(field, |it| look_up(it, CATEGORIES).is_some()) >= 0.3;
    let is_called_so = || has_word(&layer.name, "poi pois");
    called(layer, CATEGORY_FIELDS).find(|field| is_of_places(field) || is_called_so())
}

impl Page {
    /// Describes a layer of addresses, and says whether it is one.
    pub(super) fn addresses(&mut self, layer: &LayerSurvey, shape: Shape) -> bool {
        let has_address = house_number(layer).is_some() && street(layer).is_some();
        let is_named = names::name(layer, false).is_some_and(|name| name.is_sure)
            && !has_word(&layer.name, "addr* adress*");
        let is_of_sites = category_field(layer).is_some()
            || is_named
                && classes::whole(layer, shape, false).is_some_and(|it| SITES.contains(&it));
        let is_addresses = shape != Shape::Line && has_address && !is_of_sites;
        if is_addresses {
            if is_named {
                self.decide("the rows are taken for addresses, so their names are not read; if they are places, set `as` to \"poi\"");
            }
            self.line(
                "# Addresses for the search index, guessed from the names of fields: check them.",
            );
            self.set("as", "address");
            self.line("\n[sources.profile]");
            self.address_fields(layer);
        }
        is_addresses
    }

    fn address_fields(&mut self, layer: &LayerSurvey) {
        let first = |list| called(layer, list).next().map(|field| field.name.clone());
        for (role, field) in [
            ("house_number", whole_number(layer)),
            ("street", street(layer)),
            ("postal_code", first(POSTAL_CODES)),
            ("town", first(TOWNS)),
        ] {
            match field {
                Some(field) => self.set_list(&format!("fields.{role}"), [field]),
                None => self.line(format_args!("# fields.{role} = [\"FIELD\"]")),
            }
        }
    }

    /// The part of a profile that gives places of interest their addresses and categories.
    pub(super) fn places(&mut self, layer: &LayerSurvey, field: &FieldSurvey) {
        self.address_fields(layer);
        self.set_list("fields.category", [&field.name]);
        self.line("# The first that matches gives the category in the search index; by default it is the value.");
        self.line("places = [");
        for (value, count) in commonest(field) {
            let is_plain = !value.contains(['*', '<', '>']);
            if let Some(category) = look_up(value, CATEGORIES).filter(|_| is_plain) {
                let (name, value) = (key(&field.name), quoted(value));
                let entry = format!(
                    "{{ when.{name} = {value}, category = \"{category}\", nameless = true }}"
                );
                self.line(format_args!("  {entry},  # {}", rows(count)));
            }
        }
        self.line("]");
    }

    /// The fields with the house numbers on each side of a road, if the layer has all four.
    pub(super) fn number_ranges(&mut self, layer: &LayerSurvey) {
        let field = |sides: &str, ends: &str| {
            let mut names = Vec::new();
            for (side, end) in sides
                .split(' ')
                .flat_map(|side| ends.split(' ').map(move |end| (side, end)))
            {
                for word in NUMBER_WORDS {
                    let orders = [
                        [side, end, word],
                        [end, word, side],
                        [end, side, word],
                        [word, side, end],
                        [word, end, side],
                        [side, word, end],
                    ];
                    names.extend(orders.map(|parts| parts.concat()));
                }
            }
            called(layer, &names.join(" "))
                .find(|it| has_digits(it))
                .map(|it| it.name.clone())
        };
        let fields = RANGE_ENDS
            .iter()
            .map(|&(role, sides, ends)| Some((role, field(sides, ends)?)));
        let Some(fields) = fields.collect::<Option<Vec<_>>>() else {
            return;
        };
        self.line(
            "# The house numbers at the start and the end of each side, for the search index.",
        );
        let postal_codes = [
            (
                "left_postal_code",
                "zipl lzip zipleft leftzip postcodel lpostcode",
            ),
            (
                "right_postal_code",
                "zipr rzip zipright rightzip postcoder rpostcode",
            ),
        ];
        let postal_codes = postal_codes
            .into_iter()
            .filter_map(|(role, list)| Some((role, called(layer, list).next()?.name.clone())));
        for (role, field) in fields.into_iter().chain(postal_codes) {
            self.set_list(&format!("fields.{role}"), [field]);
        }
    }
}
