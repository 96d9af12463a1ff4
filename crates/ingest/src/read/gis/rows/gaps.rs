//! Notices what a layer lacks, and the codes in it that no rule of the project reads.

use std::collections::BTreeSet;

use crate::model::row_reasons::{
    DEFAULT_CLASS, DEFAULT_DIRECTION, NO_NAMES, NO_ONE_WAYS, TAG_NAME_CUT,
};
use crate::read::gis::tables::filter::Filter;
use crate::read::gis::tables::record::Values;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::wording::{excerpt, fold};
use crate::{
    Adjustment, Class, Direction, Kind, Name, Reason, RoadClass, RoadText, RoadTraits, Rule, Shape,
};

/// What the rows of a layer became.
#[derive(Clone, Copy, Default)]
pub(crate) struct Content {
    has_streets: bool,
    has_one_ways: bool,
    /// Points, which show nothing but their names.
    has_labels: bool,
    has_shapes: bool,
    has_names: bool,
}

impl Content {
    pub(crate) fn add_road(&mut self, traits: &RoadTraits, text: &RoadText) {
        let is_street = traits.drivable && traits.class != RoadClass::Ferry;
        self.has_streets |= is_street;
        self.has_shapes |= !is_street;
        self.has_one_ways |= traits.direction != Direction::Both;
        self.has_names |= !text.name.is_empty() || !text.number.is_empty();
    }

    pub(crate) fn add_feature(&mut self, class: Class, name: &Name) {
        let has_symbol = matches!(
            class,
            Class::Station | Class::Fuel | Class::Hospital | Class::Landmark
        );
        let is_label = class.shape() == Shape::Point && !has_symbol;
        self.has_labels |= is_label;
        self.has_shapes |= !is_label;
        self.has_names |= !name.is_empty();
    }

    pub(crate) fn add(&mut self, more: Self) {
        self.has_streets |= more.has_streets;
        self.has_one_ways |= more.has_one_ways;
        self.has_labels |= more.has_labels;
        self.has_shapes |= more.has_shapes;
        self.has_names |= more.has_names;
    }

    pub(crate) fn has_streets(&self) -> bool {
        self.has_streets
    }

    /// `wants_names` is false where the project says that the layer has none.
    pub(crate) fn gaps(self, wants_names: bool) -> impl Iterator<Item = Reason> {
        let needs_names = self.has_streets || self.has_labels && !self.has_shapes;
        let gaps = [
            (NO_NAMES, wants_names && needs_names && !self.has_names),
            (NO_ONE_WAYS, self.has_streets && !self.has_one_ways),
        ];
        gaps.into_iter()
            .filter_map(|(reason, holds)| holds.then_some(reason))
    }
}

/// A field that the project's own conditions read, in which a value may meet none of them.
pub(crate) struct Watch {
    pub(crate) reason: Reason,
    field: (String, usize),
    understood: Filter,
    /// Values that need no rule, in lower case.
    plain: Vec<String>,
}

impl Watch {
    /// For a layer whose rows are roads unless one of these rules says otherwise.
    pub(crate) fn of_class(rules: &[&Rule], selection: &mut Selection) -> Option<Self> {
        let of_roads = rules
            .iter()
            .filter(|rule| matches!(rule.class, Kind::Road(_)));
        let field = of_roads.flat_map(|rule| rule.when.keys()).next()?;
        let conditions = rules.iter().map(|rule| [&rule.when, &rule.unless]);
        Some(Self {
            reason: DEFAULT_CLASS,
            field: (field.clone(), selection.select(field)),
            understood: Filter::any_of(conditions, selection),
            plain: Vec::new(),
        })
    }

    /// For the fields, named like directions, by which these adjustments make one-ways.
    /// `known` are the values that the built-in profile reads.
    pub(crate) fn of_directions<'a>(
        adjustments: &[&Adjustment],
        known: impl Iterator<Item = &'a String> + Clone,
        selection: &mut Selection,
    ) -> Vec<Self> {
        const NAMES: [&str; 5] = ["oneway", "dir", "sens", "richt", "flow"];
        const TWO_WAY: [&str; 7] = ["b", "both", "no", "n", "false", "0", "tw"];
        let fields = adjustments.iter().flat_map(|it| it.when.keys());
        let fields = fields.filter(|field| NAMES.iter().any(|name| fold(field).contains(name)));
        let watch = |field: &String| {
            let readers = adjustments.iter().filter(|it| it.when.contains_key(field));
            let known = known.clone().filter(|_| fold(field) == "oneway");
            Self {
                reason: DEFAULT_DIRECTION,
                field: (field.clone(), selection.select(field)),
                understood: Filter::any_of(readers.map(|it| [&it.when, &it.unless]), selection),
                plain: known
                    .map(|word| word.to_lowercase())
                    .chain(TWO_WAY.map(String::from))
                    .collect(),
            }
        };
        fields
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(watch)
            .collect()
    }

    /// For a column whose name does not say enough for any of its values to be read.
    pub(crate) fn of_cut_name(column: &str, selection: &mut Selection) -> Self {
        Self {
            reason: TAG_NAME_CUT,
            field: (column.into(), selection.select(column)),
            understood: Filter::any_of([], selection),
            plain: Vec::new(),
        }
    }

    /// The field and its value, if it has one that nothing reads.
    pub(crate) fn unread(&self, values: &Values) -> Option<String> {
        let value = values.get(self.field.1)?;
        let is_plain = self
            .plain
            .iter()
            .any(|word| word.eq_ignore_ascii_case(value));
        let is_read = is_plain || self.understood.passes(values);
        (!is_read).then(|| format!("{}={}", self.field.0, excerpt(value)))
    }
}
