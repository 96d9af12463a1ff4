//! OGC GeoPackages: each feature table of an SQLite database is a layer.

use std::io::Write;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};

use super::decode_cells;
use crate::Result;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::{Format, Layer};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::limits;

pub(crate) const MAGIC: &[u8] = b"SQLite format 3\0";

const LAYERS: &str = "SELECT g.table_name, g.column_name, g.srs_id, s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id) ORDER BY g.table_name";

struct FeatureTable {
    input: Input,
    table: String,
    geometry: String,
    fields: Vec<String>,
}

pub(crate) fn open(input: &Input) -> Result<Vec<Layer>> {
    /// The smallest page size. SQLite itself reads the missing end of a page as zeros.
    const PAGE: u64 = 512;
    if !input.size().is_multiple_of(PAGE) {
        return Err(input.fault("the file is cut off"));
    }
    layers(input).map_err(|cause| input.fault(format!("is no readable GeoPackage: {cause}")))
}

fn connect(input: &Input) -> rusqlite::Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
        | OpenFlags::SQLITE_OPEN_NO_MUTEX
        | OpenFlags::SQLITE_OPEN_URI;
    let path = std::path::absolute(input.path()).unwrap_or_else(|_| input.path().to_owned());
    let mut log = path.clone().into_os_string();
    log.push("-wal");
    // Without a log to replay, SQLite need not lock the file or write beside it.
    let options = if std::fs::metadata(log).is_ok_and(|log| log.len() > 0) {
        ""
    } else {
        "?immutable=1"
    };
    let escaped: String = path
        .as_os_str()
        .as_encoded_bytes()
        .iter()
        .map(|byte| format!("%{byte:02x}"))
        .collect();
    let database = Connection::open_with_flags(format!("file:{escaped}{options}"), flags)?;
    database.pragma_update(None, "trusted_schema", false)?;
    Ok(database)
}

fn layers(input: &Input) -> rusqlite::Result<Vec<Layer>> {
    let database = connect(input)?;
    let mut listing = database.prepare(LAYERS)?;
    let layers = listing.query_map([], |row| {
        let (table, geometry): (String, String) = (row.get(0)?, row.get(1)?);
        let everything = database.prepare(&format!("SELECT * FROM {}", quoted(&table)))?;
        let names = everything.column_names();
        let fields: Vec<_> = names
            .filter(|name| !name.eq_ignore_ascii_case(&geometry))
            .map(String::from)
            .collect();
        let (authority, code): (Option<String>, Option<i64>) = (row.get(3)?, row.get(4)?);
        let definition = row
            .get::<_, Option<String>>(5)?
            .filter(|text| text.contains('['));
        let crs = match row.get::<_, i64>(2)? {
            // The two systems that the standard reserves for "undefined", and GDAL's.
            -1 | 0 | 99_999 => None,
            id => super::crs_by_code_or_text(authority.as_deref(), code.unwrap_or(id), definition),
        };
        let format = FeatureTable {
            input: input.clone(),
            table: table.clone(),
            geometry,
            fields: fields.clone(),
        };
        Ok(Layer {
            name: table,
            ..Layer::new(input, fields, crs, format)
        })
    })?;
    layers.collect()
}

/// With backticks, because SQLite takes an unknown name in double quotes for a string.
fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

impl FeatureTable {
    /// Fails with the cause in words.
    fn copy_rows(
        &self,
        selection: &Selection,
        rows: &mut Chunker,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let database = connect(&self.input)?;
        let fields = selection
            .columns()
            .iter()
            .map(|&(column, _)| &self.fields[column]);
        let columns: Vec<_> = [&self.geometry]
            .into_iter()
            .chain(fields)
            .map(|name| quoted(name))
            .collect();
        let table = quoted(&self.table);
        // Only for progress, and a view has none.
        let last: i64 = database
            .query_row(&format!("SELECT max(rowid) FROM {table}"), [], |row| {
                row.get(0)
            })
            .unwrap_or(0);
        let mut query = database.prepare(&format!("SELECT {} FROM {table}", columns.join(", ")))?;
        let mut found = query.query([])?;
        let mut number = 0;
        while let Some(row) = found.next()? {
            number += 1;
            for column in 0..columns.len() {
                match row.get_ref(column)? {
                    ValueRef::Integer(value) => write!(rows.bytes(), "{value}")?,
                    ValueRef::Real(value) => write!(rows.bytes(), "{value}")?,
                    ValueRef::Text(bytes) | ValueRef::Blob(bytes)
                        if bytes.len() > limits::ROW_BYTES =>
                    {
                        return Err(format!("row {number}: {}", limits::row_too_large()).into());
                    }
                    ValueRef::Blob(_) if column > 0 => {}
                    ValueRef::Text(bytes) | ValueRef::Blob(bytes) => {
                        rows.bytes().extend_from_slice(bytes)
                    }
                    ValueRef::Null => {}
                }
                rows.end_cell();
            }
            if !rows.end_row(number, || number as f64 / last.max(1) as f64) {
                break;
            }
        }
        Ok(())
    }
}

impl Format for FeatureTable {
    fn scan(&self, selection: &Selection, rows: &mut Chunker) -> Result<()> {
        self.copy_rows(selection, rows)
            .map_err(|cause| self.input.fault(format!("layer {}: {cause}", self.table)))
    }

    fn decode(&self, row: Row, selection: &Selection, record: &mut Record) -> Decoded {
        decode_cells(row, 1, selection, record)?;
        record.figure.read_wkb(row.cell(0))
    }
}
