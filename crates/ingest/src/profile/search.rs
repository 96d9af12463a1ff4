//! The part of a profile that says what goes into the search index.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Fields;
use super::condition::{Condition, Key, Keys, Values};
use super::{Patterns, Profile};
use crate::model::house_numbers;
use crate::model::listing::{Address, Place, Zone};
use crate::model::name::printable;
use crate::{Class, ShortText};

/// A range from 0 to less than this is a street's first block.
const FIRST_BLOCK: f64 = 200.0;

/// Makes places of interest of the points and areas that meet its conditions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlaceRule {
    /// Every one of these fields must match.
    pub when: BTreeMap<String, Patterns>,
    /// None of these fields may match.
    pub unless: BTreeMap<String, Patterns>,
    /// Any word, such as `fuel`, or `skip` to leave the place out. By default the value of `fields.category`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub category: Option<String>,
    /// Keep places without a name too.
    pub nameless: bool,
}

/// Makes the areas that meet its conditions give a town or a postal code to what lies in them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BoundaryRule {
    /// Every one of these fields must match.
    pub when: BTreeMap<String, Patterns>,
    /// None of these fields may match.
    pub unless: BTreeMap<String, Patterns>,
    /// What the area stands for.
    pub gives: BoundaryKind,
}

/// What an area stands for in the search index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BoundaryKind {
    /// The town of its name.
    #[default]
    Town,
    /// The same, but only if a town of that name lies in it.
    TownIfNamesake,
    /// Its postal code.
    PostalCode,
    /// Nothing.
    Skip,
}

/// The numbers on one side of a centre line, as the fields have them.
pub(crate) struct SideNumbers<'a> {
    pub is_left: bool,
    pub ends: [&'a str; 2],
    pub address: Address,
}

/// The fields of one side of a centre line.
struct SideKeys {
    ends: [Vec<Key>; 2],
    street: Vec<Key>,
    postal_code: Vec<Key>,
}

/// A [`PlaceRule`], compiled.
struct PlaceTest {
    condition: Condition,
    /// The fields that must match.
    tested: Vec<Key>,
    category: Option<String>,
    nameless: bool,
}

/// The rules for places and boundaries, compiled.
pub(super) struct ListRules {
    places: Vec<PlaceTest>,
    boundaries: Vec<(Condition, BoundaryKind)>,
}

impl ListRules {
    pub fn new(profile: &Profile, keys: &mut Keys) -> Self {
        let place = |rule: &PlaceRule| PlaceTest {
            condition: Condition::new(&rule.when, &rule.unless, keys),
            tested: rule.when.keys().map(|name| keys.add(name)).collect(),
            category: rule.category.as_deref().map(word),
            nameless: rule.nameless,
        };
        let places = profile.places.iter().map(place).collect();
        let boundary = |it: &BoundaryRule| (Condition::new(&it.when, &it.unless, keys), it.gives);
        let boundaries = profile.boundaries.iter().map(boundary).collect();
        Self { places, boundaries }
    }

    pub fn any_holds(&self, values: &Values) -> bool {
        self.places.iter().any(|rule| rule.condition.holds(values))
            || self.boundaries.iter().any(|rule| rule.0.holds(values))
    }
}

/// Those rules, and the fields of what they list.
pub(crate) struct Lister {
    pub(super) rules: ListRules,
    name: Vec<Key>,
    names: Vec<Key>,
    house_number: Vec<Key>,
    street: Vec<Key>,
    block_number: Vec<Key>,
    block_area: Vec<Key>,
    postal_code: Vec<Key>,
    town: Vec<Key>,
    district: Vec<Key>,
    region: Vec<Key>,
    category: Vec<Key>,
    interpolation: Vec<Key>,
    sides: [SideKeys; 2],
}

impl Lister {
    /// `field` gives the keys of a list of fields.
    pub(super) fn new(
        rules: ListRules,
        fields: &Fields,
        keys: &mut Keys,
        field: impl Fn(&mut Keys, &Option<Vec<String>>) -> Vec<Key>,
    ) -> Self {
        let mut field = |names| field(keys, names);
        let sides = [
            [
                &fields.left_from,
                &fields.left_to,
                &fields.left_street,
                &fields.left_postal_code,
            ],
            [
                &fields.right_from,
                &fields.right_to,
                &fields.right_street,
                &fields.right_postal_code,
            ],
        ];
        Self {
            rules,
            name: field(&fields.name),
            names: [field(&fields.name), field(&fields.other_names)].concat(),
            house_number: field(&fields.house_number),
            street: field(&fields.street),
            block_number: field(&fields.block_number),
            block_area: field(&fields.block_area),
            postal_code: field(&fields.postal_code),
            town: field(&fields.town),
            district: field(&fields.district),
            region: field(&fields.region),
            category: field(&fields.category),
            interpolation: field(&fields.interpolation),
            sides: sides.map(|[from, to, street, postal_code]| SideKeys {
                ends: [field(from), field(to)],
                street: field(street),
                postal_code: field(postal_code),
            }),
        }
    }

    pub fn address(&self, values: &Values) -> Address {
        let mut address = Address {
            number: values.text(&self.house_number),
            house_name: self.house_name(values),
            street: values.text(&self.street),
            postal_code: values.text(&self.postal_code),
            town: values.text(&self.town),
            districts: values.name(&self.district),
            regions: values.name(&self.region),
        };
        if address.street.is_empty()
            && let Some((_, block)) = values.first(&self.block_number)
        {
            let area = self.block_area.iter().map(|&key| values.get(key));
            count_by_block(&mut address, block, area);
        }
        address
    }

    fn is_house(&self, values: &Values) -> bool {
        values.first(&self.house_number).is_some() || values.first(&self.block_number).is_some()
    }

    /// Words in a later field than the one that gives the house's number.
    fn house_name(&self, values: &Values) -> ShortText {
        let all = self.house_number.iter().map(|&key| values.get(key));
        let mut later = all.filter(|value| !value.is_empty()).skip(1);
        let name = later.find(|value| house_numbers::is_name(value));
        name.map_or_else(ShortText::default, |name| printable(name).into())
    }

    /// Whether a feature is a house or a line of them, and so is listed without any rule.
    pub fn has_numbers(&self, values: &Values) -> bool {
        self.is_house(values) || self.interpolation(values).is_some()
    }

    /// A house, a place of interest, or both. `label` is the feature's class on the map, which
    /// gives the category where no rule does.
    pub fn site(&self, values: &Values, label: Option<Class>) -> Option<(Address, Option<Place>)> {
        let place = self.place(values, label);
        (self.is_house(values) || place.is_some()).then(|| (self.address(values), place))
    }

    fn place(&self, values: &Values, label: Option<Class>) -> Option<Place> {
        let rule = self
            .rules
            .places
            .iter()
            .find(|rule| rule.condition.holds(values));
        let (category, nameless) = match rule {
            Some(rule) => (rule.category.as_deref(), rule.nameless),
            None if label == Some(Class::Landmark) && values.first(&self.category).is_some() => {
                (None, false)
            }
            None => (Some(category_of(label?)?), label == Some(Class::Fuel)),
        };
        let name = values.name(&self.names);
        if category == Some("skip") || (name.is_empty() && !nameless) {
            return None;
        }
        // A shop with a post office in it has the kind that goes with its category.
        let tested = rule.iter().flat_map(|rule| &rule.tested);
        let keys = (tested.filter(|key| self.category.contains(key))).chain(&self.category);
        let mut stated = keys.map(|&key| values.get(key));
        let stated = stated.find(|value| !["", "yes", "no"].contains(value));
        let stated = word(
            stated
                .and_then(|list| list.split(';').next())
                .unwrap_or_default(),
        );
        let (category, subcategory) = match category {
            Some(category) if category != stated => (category, &*stated),
            _ if stated.is_empty() => (category.unwrap_or("other"), ""),
            _ => (&*stated, ""),
        };
        Some(Place {
            name,
            category: category.into(),
            subcategory: subcategory.into(),
        })
    }

    pub fn zone(&self, values: &Values) -> Option<Zone> {
        let precedence = self
            .rules
            .boundaries
            .iter()
            .position(|rule| rule.0.holds(values))?;
        match self.rules.boundaries[precedence].1 {
            BoundaryKind::Skip => None,
            BoundaryKind::PostalCode => {
                let code: String = values.text(&self.postal_code);
                (!code.is_empty()).then_some(Zone::PostalCode(code))
            }
            kind => values.first(&self.name).map(|_| Zone::Town {
                name: values.name(&self.names),
                precedence: precedence as u32,
                needs_namesake: kind == BoundaryKind::TownIfNamesake,
            }),
        }
    }

    /// The name of a street that a relation stands for.
    pub fn street_name(&self, values: &Values) -> ShortText {
        values.text(&[&self.name[..], &self.street].concat())
    }

    /// How the numbers between the houses on a line run, if it says.
    pub fn interpolation<'a>(&self, values: &Values<'a>) -> Option<&'a str> {
        values.first(&self.interpolation).map(|(_, value)| value)
    }

    /// The fields that [`Self::interpolation`] reads.
    pub fn interpolation_keys(&self) -> &[Key] {
        &self.interpolation
    }

    /// Each side of a centre line that has a number. 0 stands for none, but not in a first block.
    pub fn sides<'a>(&self, values: &Values<'a>) -> impl Iterator<Item = SideNumbers<'a>> {
        let side = move |(keys, is_left): (&SideKeys, bool)| {
            let end = |keys: &Vec<Key>| values.first(keys).map_or("", |(_, value)| value);
            let is_below =
                |end: &str, least| end.is_empty() || end.parse().is_ok_and(|it: f64| it < least);
            let ends = match keys.ends.each_ref().map(end) {
                [from, to] if is_below(from, 1.0) && is_below(to, 1.0) => return None,
                [only, other] | [other, only]
                    if is_below(other, 0.0)
                        || is_below(other, 1.0) && !is_below(only, FIRST_BLOCK) =>
                {
                    [only; 2]
                }
                ends => ends,
            };
            let address = Address {
                number: ShortText::default(),
                street: values.text(&[&keys.street[..], &self.name].concat()),
                postal_code: values.text(&[&keys.postal_code[..], &self.postal_code].concat()),
                ..self.address(values)
            };
            Some(SideNumbers {
                is_left,
                ends,
                address,
            })
        };
        self.sides.iter().zip([true, false]).filter_map(side)
    }
}

/// Lets the block's area stand for the street, and puts the block before the house's number.
fn count_by_block<'a>(address: &mut Address, block: &str, area: impl Iterator<Item = &'a str>) {
    /// With the ASCII one, `1-23` would be the houses from 1 to 23.
    const HYPHEN: &str = "\u{2010}";
    let name = area.fold(String::new(), |name, part| match part.starts_with(&name) {
        true => part.into(),
        false => name + part,
    });
    address.street = printable(&name).into();
    if house_numbers::is_name(&address.number) {
        address.house_name = std::mem::take(&mut address.number);
    }
    let own = address.number.as_str();
    let own = (own.strip_prefix(block).and_then(|it| it.strip_prefix('-'))).unwrap_or(own);
    let parts = [block, own].into_iter().flat_map(|it| it.split('-'));
    let number = Vec::from_iter(parts.filter(|it| !it.is_empty())).join(HYPHEN);
    address.number = printable(&number).into();
}

/// A category as it is stored: in lower case, with `_` between its words.
pub fn word(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return text.into();
    }
    let text = printable(text).to_lowercase();
    let parts = text.split(|it: char| it.is_whitespace() || matches!(it, '_' | '-'));
    parts
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// The category of a feature that only the map's rules know.
fn category_of(class: Class) -> Option<&'static str> {
    Some(match class {
        Class::Fuel => "fuel",
        Class::Hospital | Class::HospitalSite => "health",
        Class::Station => "station",
        Class::Airport => "airport",
        Class::Landmark => "sight",
        Class::Shopping => "shop",
        Class::University => "education",
        Class::Park | Class::Sports | Class::Golf => "leisure",
        _ => return None,
    })
}
