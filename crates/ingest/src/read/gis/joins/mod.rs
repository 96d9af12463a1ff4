//! Gives a layer's rows the fields or the geometry of another table's.
//!
//! Both sides are sorted by key in spill stores and merged, and the result is sorted back into the
//! layer's order. So neither side has to fit in memory.

mod merge;
pub(crate) mod side_table;
mod stored_row;

use std::sync::{Arc, Mutex};

use self::stored_row::StoredRow;
use super::geometry::crs::are_same;
use super::tables::chunk::{Chunker, Row};
use super::tables::layer::{Format, Layer};
use super::tables::record::Record;
use super::tables::selection::{Selection, find_whole, missing};
use super::values::flaw::{Decoded, Flaw};
use super::values::wording::{excerpt, unknown_field};
use crate::work::parallel::lock;
use crate::work::spill::decode;
use crate::{Error, Join, Notices, Resources, Result, Source};

/// What the joins of a layer met while it was read.
pub(crate) type Findings = Arc<Mutex<Notices>>;

struct Joined {
    sides: merge::Sides,
    /// The table's column for each field after the layer's own.
    added: Vec<usize>,
    findings: Findings,
}

/// The layer with all of the source's joins. `index` is the source's place in the project.
pub(crate) fn apply(
    mut layer: Layer,
    (source, index): (&Source, usize),
    resources: &Resources,
    findings: &Findings,
) -> Result<Layer> {
    for (place, join) in source.joins.iter().enumerate() {
        let key = format!("sources[{index}].joins[{place}]");
        let table_source = Source {
            layer: join.layer.clone(),
            geometry: join.geometry.clone(),
            encoding: join.encoding.clone().or(source.encoding.clone()),
            crs: source.crs.clone(),
            ..Source::new(&join.path)
        };
        let mut table = side_table::open(
            &table_source,
            Some(join.table_key.as_ref().unwrap_or(&join.key)),
            &key,
            resources,
        )?;
        layer.complete_fields()?;
        check_keys(&layer, &table, join, &key)?;
        if let Some(lack) = table
            .lack_of_geometry
            .take()
            .filter(|_| join.gives.is_some())
        {
            return Err(lack);
        }
        let crs = match (
            &layer.crs,
            table.crs.as_ref().filter(|_| join.gives.is_some()),
        ) {
            (Some(own), Some(other)) if source.crs.is_none() && !are_same(own, other) => {
                return Err(table.fault(format!(
                    "its coordinate system is {}, but that of {} is {}; a joined geometry must be in the source's",
                    excerpt(other),
                    layer.title(),
                    excerpt(own)
                )));
            }
            (own, other) => own.as_ref().or(other).cloned(),
        };
        let (mut fields, mut added) = (layer.fields.clone(), Vec::new());
        for (column, name) in table.fields.iter().enumerate() {
            let name = format!("{}{name}", join.prefix);
            if find_whole(&layer.fields, &name).is_none() {
                fields.push(name);
                added.push(column);
            }
        }
        let (input, name) = (layer.input.clone(), layer.name.clone());
        let remarks = [&mut layer, &mut table].map(|it| std::mem::take(&mut it.remarks));
        let lack_of_geometry = layer
            .lack_of_geometry
            .take()
            .filter(|_| join.gives.is_none());
        let sides = merge::Sides {
            layer,
            table,
            join: join.clone(),
            resources: resources.clone(),
        };
        let findings = findings.clone();
        layer = Layer {
            name,
            lack_of_geometry,
            remarks: remarks.concat(),
            ..Layer::new(
                &input,
                fields,
                crs,
                Joined {
                    sides,
                    added,
                    findings,
                },
            )
        };
    }
    Ok(layer)
}

fn check_keys(layer: &Layer, table: &Layer, join: &Join, key: &str) -> Result<()> {
    let table_key = join.table_key.as_ref().unwrap_or(&join.key);
    let tested = join.when.keys().map(|name| ("when", table, name));
    for (setting, side, name) in [("key", layer, &join.key), ("table_key", table, table_key)]
        .into_iter()
        .chain(tested)
    {
        if let Some(name) = missing(&side.fields, name) {
            let cause = unknown_field(name, &side.title(), &side.fields);
            return Err(Error::setting(format!("{key}.{setting}"), cause));
        }
    }
    Ok(())
}

impl Joined {
    /// The slots of the selected fields, the layer's own first, as a joined row holds them.
    fn slots(&self, selection: &Selection) -> impl Iterator<Item = usize> {
        let own = self.sides.layer.fields.len();
        let side = move |is_own: bool| {
            let columns = selection.columns().iter();
            columns.filter(move |&&(column, _)| (column < own) == is_own)
        };
        side(true).chain(side(false)).map(|&(_, slot)| slot)
    }
}

impl Format for Joined {
    fn scan(&self, selection: &Selection, rows: &mut Chunker) -> Result<()> {
        let own = self.sides.layer.fields.len();
        let columns = selection.columns().iter().map(|&(column, _)| column);
        let (of_layer, others): (Vec<_>, Vec<_>) = columns.partition(|&column| column < own);
        let of_table: Vec<_> = others.iter().map(|it| self.added[it - own]).collect();
        let (joined, notices) = self
            .sides
            .merge(&of_layer, &of_table, &selection.null_words)?;
        lock(&self.findings).merge(notices);
        let mut done = 0;
        for batch in joined.batches() {
            let batch = batch?;
            done += batch.size();
            for (number, bytes) in batch.records() {
                rows.cell(bytes);
                if !rows.end_row(number, || done as f64 / joined.size() as f64) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        let row: StoredRow = decode(row.cell(0)).map_err(|cause| Flaw::Fatal(cause.to_string()))?;
        row.restore(self.slots(selection), record)
    }

    fn grouping_marks(&self) -> &'static [char] {
        self.sides.layer.format.grouping_marks()
    }
}
