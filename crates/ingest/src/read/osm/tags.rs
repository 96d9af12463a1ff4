//! What the tags of nodes, ways and relations mean.

use super::meaning::{Entry, Subject, TaggedNode, WayMeaning, WayRoad};
use super::records::PackedTags;
use super::restriction_tags::RestrictionKeys;
use crate::profile::{Classifier, DRIVING, Form, Key, Match, SPEEDS, Values, Verdicts};
use crate::{Direction, Profile, Result, RoadClass, Settings, TimedRestrictions};

const MAP_RULES: &str = include_str!("../../../profiles/osm.toml");
const ROAD_RULES: &str = include_str!("../../../profiles/osm_roads.toml");
const SEARCH_RULES: &str = include_str!("../../../profiles/osm_search.toml");
const FIRST_DRAWING_RULES: &str = include_str!("../../../profiles/first_drawing_roads.toml");

/// With one of these tags, a multipolygon is something of its own, whatever its ways are.
const AREA_KINDS: [&str; 7] = [
    "natural", "landuse", "leisure", "amenity", "boundary", "place", "tourism",
];
/// With one of these, a way that is left out is not left out for being a border.
const LINE_KINDS: [&str; 3] = ["highway", "railway", "waterway"];

/// The built-in profile for OpenStreetMap tags.
pub(crate) fn profile() -> Result<Profile> {
    Profile::layered(&[MAP_RULES, SPEEDS, DRIVING, ROAD_RULES, SEARCH_RULES])
}

/// The profile, and the tags whose meaning OpenStreetMap's data model fixes.
pub(super) struct Tags {
    pub classifier: Classifier,
    pub is_first_drawing: bool,
    /// Each key that packed tags may have, by its number.
    keys: Vec<Key>,
    relation_type: Key,
    place: Key,
    area_kinds: Vec<Key>,
    line_kinds: Vec<Key>,
    restriction: RestrictionKeys,
    timed: TimedRestrictions,
    /// The disc has a search index.
    lists: bool,
}

impl Tags {
    /// `is_mixed` says that the build has GIS sources too.
    pub fn new(settings: &Settings, [is_first_drawing, is_mixed]: [bool; 2]) -> Result<Self> {
        let base = match is_first_drawing {
            true => Profile::layered(&[MAP_RULES, FIRST_DRAWING_RULES, SEARCH_RULES])?,
            false => profile()?,
        };
        let timed = settings.timed_restrictions;
        let mut own = settings.profile.clone();
        // Naming a GIS layer's one-way field must not take the one-ways from OpenStreetMap's roads.
        if is_mixed {
            own = own.falling_back_on(base.clone());
        }
        let profile = base.overridden_by(&own);
        let mut classifier = Classifier::new(&profile, settings.language.as_deref(), timed);
        if is_first_drawing {
            classifier.serve_first_drawings();
        }
        let relation_type = classifier.watch("type");
        let place = classifier.watch("place");
        let restriction = RestrictionKeys::new(&mut classifier, &profile.access);
        let known = |names: &[&str]| {
            Vec::from_iter(names.iter().filter_map(|it| classifier.key(it.as_bytes())))
        };
        Ok(Self {
            area_kinds: known(&AREA_KINDS),
            line_kinds: known(&LINE_KINDS),
            keys: classifier.keys().map(|(key, _)| key).collect(),
            classifier,
            is_first_drawing,
            relation_type,
            place,
            restriction,
            timed,
            lists: settings.search.is_wanted(),
        })
    }

    /// Tags that read every key of every profile, and give it no meaning. With them come the keys
    /// that make an interpolation line in any profile.
    pub fn for_cutting<'a>(all: impl Iterator<Item = &'a Settings>) -> Result<(Self, Vec<Key>)> {
        let (mut union, mut interpolating) =
            (Self::new(&Settings::default(), [false; 2])?, Vec::new());
        union.lists = false;
        for settings in all {
            let own = Self::new(settings, [false; 2])?.classifier;
            for (key, name) in own.keys() {
                let shared = union.classifier.watch(name);
                let interpolates = own.lister.interpolation_keys().contains(&key);
                if interpolates && !interpolating.contains(&shared) {
                    interpolating.push(shared);
                }
            }
        }
        Ok((union, interpolating))
    }

    /// Whether a relation is of a type that some profile may give a meaning.
    pub fn is_known_relation(&self, values: &Values) -> bool {
        let kind = values.get(self.relation_type);
        [
            "multipolygon",
            "boundary",
            "site",
            "route",
            "associatedStreet",
            "street",
        ]
        .contains(&kind)
            || kind.starts_with("restriction")
    }

    /// Whether a node may name a town, and so matter to a clip area that it lies beside.
    pub fn is_place(&self, tags: PackedTags) -> bool {
        tags.has_any(&[self.place])
    }

    pub fn is_interpolation(&self, values: &Values) -> bool {
        self.lists && self.classifier.lister.interpolation(values).is_some()
    }

    pub fn node(&self, values: &Values) -> TaggedNode {
        let reading = self.classifier.spot(values);
        let exit = || self.classifier.road_text(values, Direction::Forward);
        TaggedNode {
            entry: self.entry(values, Form::Point),
            label: self.meaning(values, Form::Point).unwrap_or_default().label,
            spot: reading.spot,
            doubts: reading.doubts,
            exit: reading.is_exit.then(exit),
        }
    }

    pub fn way(
        &self,
        nodes: &[i64],
        values: &Values,
        verdicts: &mut Verdicts,
    ) -> Option<WayMeaning> {
        if values.is_empty() {
            return None;
        }
        let form = match nodes.len() > 3 && nodes.first() == nodes.last() {
            true => Form::ClosedLine,
            false => Form::Line,
        };
        let verdict = verdicts.of(&self.classifier, values, form);
        let may_be_listed = verdict.is_listed || self.classifier.lister.has_numbers(values);
        if verdict.matches.is_empty() && !may_be_listed && !verdict.is_open_area {
            return None;
        }
        let mut meaning = self.meaning_of(verdict.matches.iter().cloned(), values);
        if verdict.is_open_area {
            meaning.get_or_insert_default().is_open_area = true;
        }
        if may_be_listed && let Some(entry) = self.entry(values, form) {
            meaning.get_or_insert_default().entry = Some(entry);
        }
        meaning
    }

    /// What a relation is on the map, and in the search index.
    pub fn relation(&self, values: &Values) -> impl Iterator<Item = Subject> + use<> {
        [self.on_the_map(values), self.in_the_index(values)]
            .into_iter()
            .flatten()
    }

    fn on_the_map(&self, values: &Values) -> Option<Subject> {
        Some(match values.get(self.relation_type) {
            kind @ ("multipolygon" | "boundary") => match self.meaning(values, Form::Area) {
                Some(meaning) if !meaning.label.classes.is_empty() => Subject::Area(meaning.label),
                _ if kind == "boundary" => return None,
                meaning => match (self.road_of_relation(values), meaning) {
                    (Some(square), _)
                        if square.road.traits.drivable || !square.text.name.is_empty() =>
                    {
                        Subject::Square(square)
                    }
                    (_, None) if values.first(&self.area_kinds).is_none() => {
                        Subject::AreaTaggedOnItsWays
                    }
                    _ => return None,
                },
            },
            "route" => match self.road_of_relation(values) {
                Some(line) if line.road.traits.class == RoadClass::Ferry => Subject::Ferry(line),
                _ => return None,
            },
            kind if kind.starts_with("restriction") => {
                Subject::Restriction(self.restriction.read(kind, values, self.timed))
            }
            _ => return None,
        })
    }

    fn in_the_index(&self, values: &Values) -> Option<Subject> {
        let lister = &self.classifier.lister;
        match values.get(self.relation_type) {
            "multipolygon" | "boundary" | "site" => {
                self.entry(values, Form::Area).map(Subject::Listed)
            }
            "associatedStreet" | "street" if self.lists => {
                let mut address = lister.address(values);
                address.street = lister.street_name(values);
                Some(Subject::Street(Box::new(address)))
            }
            _ => None,
        }
    }

    fn entry(&self, values: &Values, form: Form) -> Option<Box<Entry>> {
        let lister = self.lists.then_some(&self.classifier.lister)?;
        let is_area = matches!(form, Form::ClosedLine | Form::Area);
        let rule = lister.interpolation(values).filter(|_| form == Form::Line);
        let (site, zone) = (
            lister.site(values, None),
            is_area.then(|| lister.zone(values)).flatten(),
        );
        (site.is_some() || zone.is_some() || rule.is_some()).then(|| {
            Box::new(Entry {
                site,
                zone,
                interpolation: rule.map(|rule| (rule.into(), lister.address(values))),
            })
        })
    }

    /// The ways of a relation run in any direction, so its road runs both ways.
    fn road_of_relation(&self, values: &Values) -> Option<Box<WayRoad>> {
        let classifier = &self.classifier;
        let mut reading = classifier.road(values)?;
        (reading.road.traits.direction, reading.road.passage.backward) = (Direction::Both, None);
        Some(Box::new(WayRoad::new(reading, classifier, values)))
    }

    fn meaning(&self, values: &Values, form: Form) -> Option<WayMeaning> {
        self.meaning_of(self.classifier.classify(values, form), values)
    }

    fn meaning_of(
        &self,
        matches: impl Iterator<Item = Match>,
        values: &Values,
    ) -> Option<WayMeaning> {
        let classifier = &self.classifier;
        let mut meaning: Option<WayMeaning> = None;
        for found in matches {
            let meaning = meaning.get_or_insert_default();
            match found {
                Match::Road(reading) => {
                    let road = || WayRoad::new(reading, classifier, values);
                    meaning.road.get_or_insert_with(road);
                }
                Match::Feature { class, max_level } => {
                    meaning.label.classes.push((class, max_level))
                }
                Match::Skip => {
                    meaning.skipped = true;
                    meaning.is_no_border = values.first(&self.line_kinds).is_none();
                }
            }
        }
        if let Some(WayMeaning { label, .. }) = meaning
            .as_mut()
            .filter(|meaning| !meaning.label.classes.is_empty())
        {
            (label.name, label.importance) =
                (classifier.name(values), classifier.importance(values));
        }
        meaning
    }
}

/// The meanings of tags in all files of a build.
pub(super) struct Dialects {
    usual: Tags,
    of_first_drawings: Option<Tags>,
}

impl Dialects {
    pub fn new(settings: &Settings, is_mixed: bool) -> Result<Self> {
        let is_needed = settings.sources.iter().any(|it| it.is_first_drawing);
        Ok(Self {
            usual: Tags::new(settings, [false, is_mixed])?,
            of_first_drawings: is_needed
                .then(|| Tags::new(settings, [true, is_mixed]))
                .transpose()?,
        })
    }

    pub fn tags(&self, is_first_drawing: bool) -> &Tags {
        let other = self.of_first_drawings.as_ref().filter(|_| is_first_drawing);
        other.unwrap_or(&self.usual)
    }

    pub fn unpacker<'a>(&self) -> Unpacker<'_, 'a> {
        Unpacker {
            dialects: self,
            values: [false, true].map(|it| self.tags(it).classifier.values()),
        }
    }
}

/// Room for one element's tags at a time.
pub(super) struct Unpacker<'d, 'a> {
    dialects: &'d Dialects,
    values: [Values<'a>; 2],
}

impl<'d, 'a> Unpacker<'d, 'a> {
    pub fn unpack(&mut self, packed: PackedTags<'a>) -> (&'d Tags, &Values<'a>) {
        let tags = self.dialects.tags(packed.is_first_drawing);
        let values = &mut self.values[usize::from(packed.is_first_drawing)];
        packed.unpack(values, |number| tags.keys.get(number).copied());
        (tags, values)
    }
}
