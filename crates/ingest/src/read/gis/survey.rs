//! What a source holds, for writing a project for it.

use std::collections::{BTreeMap, BTreeSet};

use super::geometry::crs::{Projector, Unusable};
use super::opening::{self, OpenLayer};
use super::rows::gaps::Content;
use super::rows::plan::{DEGREES, Plan};
use super::schemas::built_in::Base;
use super::tables::chunk::Chunk;
use super::tables::record::Record;
use super::values::flaw::Flaw;
use crate::model::passage::Topic;
use crate::model::row_reasons::PASSED_OVER;
use crate::profile::{Form, Match};
use crate::{BuiltIn, Error, Profile, Reason, Resources, Result, Settings, Shape, Source, TreatAs};

/// A field with more different values than this is no class code.
const MOST_VALUES: usize = 64;
/// Nor is a longer value.
const LONGEST_VALUE: usize = 80;

/// What one layer of a source holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LayerSurvey {
    /// What the source's `layer` key calls it.
    pub name: String,
    /// Its readable rows.
    pub rows: u64,
    /// Those of them that have no geometry.
    pub without_geometry: u64,
    /// Its malformed rows.
    pub malformed: u64,
    /// The first of those, and what is wrong with it.
    pub first_malformed: Option<String>,
    /// The longitude and latitude of one row.
    pub position: Option<[f64; 2]>,
    /// Its coordinate system speaks of feet.
    pub is_in_feet: bool,
    /// What a build with its built-in profile would miss in it.
    pub gaps: Vec<Reason>,
    /// Some of the values, as `field=value`, that this profile cannot take at their word.
    pub doubts: BTreeSet<String>,
    /// The files of its folder or archive that are not read.
    pub passed_over: Vec<String>,
    /// The shape that most of them have.
    pub shape: Option<Shape>,
    /// The built-in profile that knows it. OpenStreetMap files have this and nothing else.
    pub built_in: Option<BuiltIn>,
    /// What it is taken for as a whole, where its name says so.
    pub treat_as: Option<TreatAs>,
    /// It names its coordinate system.
    pub has_crs: bool,
    /// Its coordinates are not degrees and it names no usable system, so a build needs `crs`.
    pub needs_crs: bool,
    /// The shift of its datum is not known, so its positions are wrong without `datum_shift`.
    pub needs_datum_shift: bool,
    /// Its fields.
    pub fields: Vec<FieldSurvey>,
}

/// What one field of a layer holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FieldSurvey {
    /// Its name.
    pub name: String,
    /// The rows in which it is not blank.
    pub filled: u64,
    /// The characters of all those rows.
    pub characters: u64,
    /// Its values, and the rows that have each.
    pub values: BTreeMap<String, u64>,
    /// It has too many or too long values to list, so `values` holds only some.
    pub has_more: bool,
}

impl FieldSurvey {
    fn add(&mut self, value: &str, rows: u64) {
        let has_room = self.values.len() < MOST_VALUES && value.len() <= LONGEST_VALUE;
        match self.values.get_mut(value) {
            Some(count) => *count += rows,
            None if has_room => drop(self.values.insert(value.into(), rows)),
            None => self.has_more = true,
        }
    }
}

#[derive(Clone, Default)]
struct Counts {
    rows: u64,
    malformed: u64,
    first_malformed: Option<String>,
    shapes: [u64; 3],
    beyond_degrees: u64,
    first_point: Option<[f64; 2]>,
    matched: bool,
    content: Content,
    doubts: BTreeSet<String>,
    fields: Vec<FieldSurvey>,
}

impl Counts {
    /// `slots` are those of all fields.
    fn add_row(&mut self, record: &Record, plan: &Plan, slots: &[usize]) {
        self.rows += 1;
        for (field, &slot) in self.fields.iter_mut().zip(slots) {
            if let Some(value) = record.values.get(slot) {
                field.filled += 1;
                field.characters += value.chars().count() as u64;
                field.add(value, 1);
            }
        }
        let Some((role, &[[x, y], ..])) = record.figure.parts().next() else {
            return;
        };
        self.shapes[role.shape() as usize] += 1;
        self.beyond_degrees += u64::from(x.abs() > 360.0 || y.abs() > 180.0);
        self.first_point.get_or_insert([x, y]);
        let form = [Form::Point, Form::Line, Form::Area][role.shape() as usize];
        let (classifier, values) = (&plan.classifier, plan.rule_values(&record.values));
        self.matched |= form != Form::Line && classifier.lister.site(&values, None).is_some();
        for found in classifier.classify(&values, form) {
            self.matched = true;
            match found {
                Match::Road(reading) => {
                    let traits = &reading.road.traits;
                    self.content
                        .add_road(traits, &classifier.road_text(&values, traits.direction));
                    let unknown = reading.doubts.into_iter();
                    let unknown =
                        unknown.filter(|it| matches!(it.topic, Topic::Access | Topic::OneWay));
                    self.doubts.extend(unknown.map(|doubt| doubt.quote));
                }
                Match::Feature { class, .. } => {
                    self.content.add_feature(class, &classifier.name(&values))
                }
                Match::Skip => {}
            }
        }
    }

    fn add(&mut self, later: Self) {
        self.rows += later.rows;
        self.malformed += later.malformed;
        self.first_malformed = self.first_malformed.take().or(later.first_malformed);
        for (count, more) in self.shapes.iter_mut().zip(later.shapes) {
            *count += more;
        }
        self.beyond_degrees += later.beyond_degrees;
        self.first_point = self.first_point.or(later.first_point);
        self.matched |= later.matched;
        self.content.add(later.content);
        let room = MOST_VALUES.saturating_sub(self.doubts.len());
        self.doubts.extend(later.doubts.into_iter().take(room));
        for (field, more) in self.fields.iter_mut().zip(later.fields) {
            field.filled += more.filled;
            field.characters += more.characters;
            field.has_more |= more.has_more;
            for (value, &rows) in &more.values {
                field.add(value, rows);
            }
        }
    }
}

/// Reads a source through and describes its layers, and its tables without a geometry.
pub fn survey(source: &Source, resources: &Resources) -> Result<Vec<LayerSurvey>> {
    super::check_source(source, "sources[0]")?;
    if crate::read::osm::claims(&source.path)? {
        std::fs::metadata(&source.path).map_err(crate::Error::file(&source.path))?;
        return Ok(vec![LayerSurvey {
            built_in: Some(BuiltIn::Osm),
            ..LayerSurvey::default()
        }]);
    }
    let layers = opening::open((source, 0), &Profile::default(), resources, true)?;
    layers.into_iter().map(survey_layer).collect()
}

fn survey_layer(
    OpenLayer {
        mut layer,
        base,
        source,
        ..
    }: OpenLayer,
) -> Result<LayerSurvey> {
    if let Some(wrong_key @ Error::Setting { .. }) = layer.lack_of_geometry.take() {
        return Err(wrong_key);
    }
    layer.complete_fields()?;
    let unprojected = Source {
        crs: Some(DEGREES.into()),
        ..source.clone()
    };
    let mut plan = Plan::new((&layer, 0), base, &unprojected, &Settings::default())?;
    let slots: Vec<_> = layer
        .fields
        .iter()
        .map(|name| plan.selection.select(name))
        .collect();
    let unread = |name: &String| FieldSurvey {
        name: name.clone(),
        ..FieldSurvey::default()
    };
    let nothing = Counts {
        fields: layer.fields.iter().map(unread).collect(),
        ..Counts::default()
    };
    let count = |record: &mut Record, chunk: Chunk| {
        let mut counts = nothing.clone();
        for row in chunk.rows() {
            match layer.decode(row, &plan.selection, record)? {
                Ok(()) => counts.add_row(record, &plan, &slots),
                Err(Flaw::Bad(cause)) => {
                    counts.malformed += 1;
                    counts
                        .first_malformed
                        .get_or_insert_with(|| format!("row {}: {cause}", row.number));
                }
                Err(_) => {}
            }
        }
        Ok(counts)
    };
    let mut total = nothing.clone();
    layer.read(&plan.selection, count, |counts| {
        total.add(counts);
        Ok(())
    })?;
    let drawn: u64 = total.shapes.iter().sum();
    let shape = [Shape::Point, Shape::Line, Shape::Area]
        .into_iter()
        .max_by_key(|&shape| total.shapes[shape as usize])
        .filter(|_| drawn > 0);
    // A network's config table speaks for its files.
    let stated = source
        .crs
        .as_deref()
        .filter(|_| source.extends == Some(BuiltIn::Gmns));
    let own = stated.or(layer.crs.as_deref());
    let (needs_crs, needs_datum_shift) = match Projector::new(own.unwrap_or(DEGREES), None) {
        Ok(projector) => (
            projector.is_geographic() && 2 * total.beyond_degrees > drawn,
            projector.lacks_shift,
        ),
        Err(Unusable::Definition(_)) => (true, false),
        Err(Unusable::Datum(_)) => (false, true),
    };
    let crs = own
        .filter(|_| !needs_crs)
        .or(source.crs.as_deref())
        .unwrap_or(DEGREES);
    let position = total
        .first_point
        .and_then(|point| Projector::new(crs, None).ok()?.degrees(point));
    let (built_in, treat_as) = match base.filter(|_| total.matched) {
        Some(Base::BuiltIn(built_in)) => (Some(built_in), None),
        Some(Base::Whole(whole)) => (None, Some(whole)),
        Some(Base::Suggested(_)) | None => (None, None),
    };
    Ok(LayerSurvey {
        name: layer.name.clone(),
        rows: total.rows,
        without_geometry: total.rows - drawn,
        malformed: total.malformed,
        first_malformed: total.first_malformed,
        position,
        is_in_feet: ["foot", "feet", "-ft", "=ft"]
            .iter()
            .any(|unit| crs.to_lowercase().contains(unit)),
        // Overture's one-ways lie in nested rules, which only a build unfolds.
        gaps: (total.content.gaps(true))
            .filter(|_| built_in != Some(BuiltIn::Overture))
            .collect(),
        doubts: total.doubts,
        passed_over: (layer.remarks.iter())
            .filter(|(reason, _)| reason.name() == PASSED_OVER.name())
            .map(|(_, file)| file.clone())
            .collect(),
        shape,
        built_in,
        treat_as,
        has_crs: own.is_some(),
        needs_crs,
        needs_datum_shift,
        fields: total.fields,
    })
}
