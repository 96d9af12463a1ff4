//! Opens and walks through a table that serves a source: a joined one, or one of restrictions.

use crate::read::gis::formats::{self, Options};
use crate::read::gis::tables::chunk::{Chunk, Chunker};
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::wording::listed;
use crate::{Error, Resources, Result, Source};

/// The one table of a file, whether or not it has a geometry. `key` is where the project names it.
pub(crate) fn open(
    table: &Source,
    known_column: Option<&str>,
    key: &str,
    resources: &Resources,
) -> Result<Layer> {
    let options = Options {
        accepts_tables: true,
        known_column,
        ..Options::new(table, 0, &resources.temp_dir)
    };
    let own_key = |error| match error {
        Error::Setting { key: own, cause } => Error::setting(own.replace("sources[0]", key), cause),
        error => error,
    };
    let mut layers = formats::open(&options).map_err(own_key)?;
    let names: Vec<_> = layers.iter().map(|layer| layer.name.clone()).collect();
    let Some(mut layer) = layers.pop().filter(|_| layers.is_empty()) else {
        let cause = format!(
            "{} holds several tables; name one of {}",
            table.path.display(),
            listed(&names)
        );
        return Err(Error::setting(format!("{key}.layer"), cause));
    };
    layer.lack_of_geometry = layer.lack_of_geometry.take().map(own_key);
    layer.complete_fields()?;
    Ok(layer)
}

/// Gives each row to `visit` with its number, in order and on the calling thread.
pub(crate) fn for_each_row(
    layer: &Layer,
    selection: &Selection,
    mut visit: impl FnMut(u64, Decoded<&Record>) -> Result<()>,
) -> Result<()> {
    let (mut record, mut outcome) = (Record::default(), Ok(()));
    let mut deliver = |chunk: Chunk| {
        if outcome.is_ok() {
            outcome = chunk.rows().try_for_each(|row| {
                let decoded = layer.decode(row, selection, &mut record)?;
                visit(row.number, decoded.map(|()| &record))
            });
        }
        outcome.is_ok()
    };
    let mut rows = Chunker::new(&mut deliver);
    layer.format.scan(selection, &mut rows)?;
    rows.finish();
    outcome
}
