//! What an element's tags mean.

use bincode::{Decode, Encode};

use super::restriction_tags::Order;
use crate::model::listing::{Address, Place, Zone};
use crate::model::passage::{Doubt, SourceRoad, Spot};
use crate::profile::{Classifier, RoadReading, Values};
use crate::{Class, Feature, Name, Position, RoadClass, RoadText};

/// The classes that an element has, other than a road's, and its name.
#[derive(Clone, Default, PartialEq, Encode, Decode)]
pub(super) struct Label {
    pub classes: Vec<(Class, i8)>,
    pub name: Name,
    pub importance: u32,
}

impl Label {
    pub fn classes(&self) -> impl Iterator<Item = (Class, i8)> {
        self.classes.iter().copied()
    }

    /// The feature with this label's name.
    pub fn on(&self, feature: Feature<Position>, max_level: i8) -> Feature<Position> {
        Feature {
            max_level,
            name: self.name.clone(),
            importance: self.importance,
            ..feature
        }
    }
}

/// What an element gives to the search index.
#[derive(Clone)]
pub(super) struct Entry {
    pub site: Option<(Address, Option<Place>)>,
    pub zone: Option<Zone>,
    /// The rule of an interpolation line, and what the line says of its houses.
    pub interpolation: Option<(String, Address)>,
}

pub(super) struct TaggedNode {
    pub entry: Option<Box<Entry>>,
    pub label: Label,
    pub spot: Spot,
    pub doubts: Vec<Doubt>,
    pub exit: Option<RoadText>,
}

/// A road that a way is by its own tags, or by those of a relation.
#[derive(Clone, Encode, Decode)]
pub(super) struct WayRoad {
    pub road: SourceRoad,
    pub text: RoadText,
    /// An access tag says whether cars may use it.
    pub is_stated: bool,
    /// Times, sizes or the like keep cars off.
    pub is_limited: bool,
    pub doubts: Vec<Doubt>,
}

impl WayRoad {
    pub fn new(reading: RoadReading, classifier: &Classifier, values: &Values) -> Self {
        Self {
            text: classifier.road_text(values, reading.road.traits.direction),
            road: reading.road,
            is_stated: reading.is_stated,
            is_limited: reading.is_limited,
            doubts: reading.doubts,
        }
    }
}

/// A ferry's way and its relation each fill in what the other does not state. With the road comes
/// the relation, if it has the duration of that.
pub(super) fn joint_road(
    own: Option<WayRoad>,
    lent: Option<(i64, &WayRoad)>,
) -> Option<(WayRoad, Option<i64>)> {
    let Some((relation, lent)) = lent else {
        return Some((own?, None));
    };
    let own_duration = own.as_ref().map_or(0, |own| own.road.passage.duration);
    let mut joint = match own {
        None => lent.clone(),
        Some(own)
            if [&own, lent]
                .iter()
                .any(|it| it.road.traits.class != RoadClass::Ferry) =>
        {
            return Some((own, None));
        }
        Some(mut own) => {
            let traits = own.road.traits;
            if lent.is_stated && !own.is_stated && !(own.is_limited && lent.road.traits.drivable) {
                (own.road, own.doubts) = (lent.road, lent.doubts.clone());
                own.road.traits.direction = traits.direction;
            }
            own.road.traits.toll = traits.toll || lent.road.traits.toll;
            if own.text.name.is_empty() {
                own.text.name.clone_from(&lent.text.name);
            }
            own
        }
    };
    let borrows = own_duration == 0 && lent.road.passage.duration > 0;
    joint.road.passage.duration = if borrows {
        lent.road.passage.duration
    } else {
        own_duration
    };
    Some((joint, borrows.then_some(relation)))
}

/// What a way's tags mean.
#[derive(Default)]
pub(super) struct WayMeaning {
    pub road: Option<WayRoad>,
    pub label: Label,
    /// A rule leaves it out, so no relation makes a road of it.
    pub skipped: bool,
    /// Nor a border, unless the rule is about the road, railway or river that one follows.
    pub is_no_border: bool,
    /// It has the tags of an area, but does not close.
    pub is_open_area: bool,
    pub entry: Option<Box<Entry>>,
}

/// What a relation's tags mean.
pub(super) enum Subject {
    Area(Label),
    /// The style in use until 2017: the relation only joins the rings.
    AreaTaggedOnItsWays,
    Restriction(Order),
    /// A square that has a name, or that cars may drive on; its outline becomes a road.
    Square(Box<WayRoad>),
    Ferry(Box<WayRoad>),
    /// An area in the search index.
    Listed(Box<Entry>),
    /// The houses of a street.
    Street(Box<Address>),
}
