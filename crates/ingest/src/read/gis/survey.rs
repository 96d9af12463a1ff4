//! What a source holds, for writing a project for it.

use std::collections::BTreeMap;

use super::formats::{self, Options};
use super::geometry::crs::{Projector, Unusable};
use super::rows::plan::{DEGREES, Plan};
use super::schemas::built_in::Base;
use super::tables::chunk::Chunk;
use super::tables::layer::Layer;
use super::tables::record::Record;
use crate::profile::Form;
use crate::{BuiltIn, Resources, Result, Settings, Shape, Source, TreatAs};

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
    /// The shape that most of them have.
    pub shape: Option<Shape>,
    /// The built-in profile that knows it. OpenStreetMap files have this and nothing else.
    pub built_in: Option<BuiltIn>,
    /// What it is taken for as a whole, where its name says so.
    pub treat_as: Option<TreatAs>,
    /// Its coordinates are not degrees and it names no usable system, so a build needs `crs`.
    pub needs_crs: bool,
    /// The shift of its datum is not known, so a build needs `datum_shift`.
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
    shapes: [u64; 3],
    beyond_degrees: u64,
    matched: bool,
    fields: Vec<FieldSurvey>,
}

/// Reads a source through and describes its layers.
pub fn survey(source: &Source, resources: &Resources) -> Result<Vec<LayerSurvey>> {
    super::check_source(source, "sources[0]")?;
    if crate::read::osm::claims(&source.path)? {
        std::fs::metadata(&source.path).map_err(crate::Error::file(&source.path))?;
        return Ok(vec![LayerSurvey {
            built_in: Some(BuiltIn::Osm),
            ..LayerSurvey::default()
        }]);
    }
    formats::open(&Options::new(source, 0, &resources.temp_dir))?
        .into_iter()
        .map(survey_layer)
        .collect()
}

fn survey_layer(mut layer: Layer) -> Result<LayerSurvey> {
    layer.complete_fields()?;
    let (base, source) = (
        Base::of(&layer),
        Source {
            crs: Some(DEGREES.into()),
            ..Source::default()
        },
    );
    let mut plan = Plan::new((&layer, 0), base, &source, &Settings::default())?;
    let slots: Vec<_> = layer
        .fields
        .iter()
        .map(|name| plan.selection.select(name))
        .collect();
    let fields = layer
        .fields
        .iter()
        .map(|name| FieldSurvey {
            name: name.clone(),
            ..FieldSurvey::default()
        })
        .collect();
    let nothing = Counts {
        fields,
        ..Counts::default()
    };
    let count = |record: &mut Record, chunk: Chunk| {
        let mut counts = nothing.clone();
        for row in chunk.rows() {
            let is_readable = layer.decode(row, &plan.selection, record)?.is_ok();
            let Some((role, &[[x, y], ..])) = record.figure.parts().next().filter(|_| is_readable)
            else {
                continue;
            };
            counts.shapes[role.shape() as usize] += 1;
            let form = [Form::Point, Form::Line, Form::Area][role.shape() as usize];
            counts.matched = counts.matched
                || plan
                    .classifier
                    .classify(&plan.rule_values(&record.values), form)
                    .next()
                    .is_some();
            counts.beyond_degrees += u64::from(x.abs() > 360.0 || y.abs() > 180.0);
            for (field, value) in counts
                .fields
                .iter_mut()
                .zip(&slots)
                .filter_map(|(field, &slot)| Some((field, record.values.get(slot)?)))
            {
                field.filled += 1;
                field.add(value, 1);
            }
        }
        Ok(counts)
    };
    let mut total = nothing.clone();
    layer.read(&plan.selection, count, |counts| {
        total
            .shapes
            .iter_mut()
            .zip(counts.shapes)
            .for_each(|(count, more)| *count += more);
        total.matched |= counts.matched;
        total.beyond_degrees += counts.beyond_degrees;
        for (field, more) in total.fields.iter_mut().zip(counts.fields) {
            field.filled += more.filled;
            field.has_more |= more.has_more;
            more.values
                .iter()
                .for_each(|(value, &rows)| field.add(value, rows));
        }
        Ok(())
    })?;
    let rows = total.shapes.iter().sum();
    let shape = [Shape::Point, Shape::Line, Shape::Area]
        .into_iter()
        .max_by_key(|&shape| total.shapes[shape as usize])
        .filter(|_| rows > 0);
    let (needs_crs, needs_datum_shift) =
        match Projector::new(layer.crs.as_deref().unwrap_or(DEGREES), None) {
            Ok(projector) => (
                projector.is_geographic() && 2 * total.beyond_degrees > rows,
                false,
            ),
            Err(Unusable::Definition(_)) => (true, false),
            Err(Unusable::Datum(_)) => (false, true),
        };
    let (built_in, treat_as) = match base.filter(|_| total.matched) {
        Some(Base::BuiltIn(built_in)) => (Some(built_in), None),
        Some(Base::Whole(whole)) => (None, Some(whole)),
        None => (None, None),
    };
    Ok(LayerSurvey {
        name: layer.name.clone(),
        rows,
        shape,
        built_in,
        treat_as,
        needs_crs,
        needs_datum_shift,
        fields: total.fields,
    })
}
