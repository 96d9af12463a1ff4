//! OGC GeoPackages: each feature table of an SQLite database is a layer.

use std::io::Write;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension};

use super::{Options, decode_cells};
use crate::Result;
use crate::read::gis::tables::chunk::{Chunker, Row};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::{Format, Layer};
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::Decoded;
use crate::read::gis::values::limits;
use crate::read::gis::values::wording::excerpt;

pub(crate) const MAGIC: &[u8] = b"SQLite format 3\0";

const FEATURE_TABLES: &str =
    "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY table_name";
const ATTRIBUTE_TABLES: &str = "SELECT table_name, NULL, 0 FROM gpkg_contents WHERE data_type = 'attributes' ORDER BY table_name";

struct FeatureTable {
    input: Input,
    table: String,
    geometry: Option<String>,
    fields: Vec<String>,
}

/// Whether a database is of another kind, such as SpatiaLite.
pub(super) fn is_other_database(input: &Input) -> bool {
    input.stem_and_extension().1 != "gpkg"
        && connect(input).is_ok_and(|database| !has_table(&database, "gpkg_spatial_ref_sys"))
}

/// True also if the database is too damaged to tell.
fn has_table(database: &Connection, name: &str) -> bool {
    let query = "SELECT count(*) FROM sqlite_master WHERE name = ?";
    database.query_row(query, [name], |row| row.get(0)) != Ok(0_i64)
}

pub(crate) fn open(input: &Input, options: &Options) -> Result<Vec<Layer>> {
    /// The smallest page size. SQLite itself reads the missing end of a page as zeros.
    const PAGE: u64 = 512;
    if !input.size().is_multiple_of(PAGE) {
        return Err(input.fault("the file is cut off"));
    }
    let unreadable = |cause| input.fault(format!("is no readable GeoPackage: {cause}"));
    let database = connect(input).map_err(unreadable)?;
    let attributes = list(&database, ATTRIBUTE_TABLES).unwrap_or_default();
    let tables = match list(&database, FEATURE_TABLES) {
        // A file without features need not have their list.
        Err(_) if !attributes.is_empty() && !has_table(&database, "gpkg_geometry_columns") => {
            attributes
        }
        features => [features.map_err(unreadable)?, attributes].concat(),
    };
    let mut layers = Vec::new();
    for (table, geometry, system) in tables {
        let is_needed = geometry.is_some() || options.accepts_tables;
        match layer(input, &database, &table, geometry, system) {
            Ok(layer) => layers.push(layer),
            // Such as a view that calls functions which only GDAL has.
            Err(cause) if is_needed && options.wants(&table) => {
                return Err(input.fault(format!(
                    "layer {table} cannot be read: {cause}; choose the other layers with `layer`, \
                     or store this one as a plain table with `ogr2ogr`"
                )));
            }
            Err(_) => {}
        }
    }
    Ok(layers)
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

/// Each table with its geometry column and the id of its system.
fn list(
    database: &Connection,
    query: &str,
) -> rusqlite::Result<Vec<(String, Option<String>, i64)>> {
    let mut listing = database.prepare(query)?;
    let tables = listing.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
    tables.collect()
}

fn layer(
    input: &Input,
    database: &Connection,
    table: &str,
    geometry: Option<String>,
    system: i64,
) -> Result<Layer, Box<dyn std::error::Error>> {
    check_column_names(database, table)?;
    let everything = database.prepare(&format!("SELECT * FROM {}", quoted(table)))?;
    let is_field = |name: &&str| {
        !geometry
            .as_ref()
            .is_some_and(|own| own.eq_ignore_ascii_case(name))
    };
    let fields: Vec<_> = everything
        .column_names()
        .filter(is_field)
        .map(String::from)
        .collect();
    let lack_of_geometry = geometry
        .is_none()
        .then(|| input.fault(format!("layer {table} has no geometry")));
    let format = FeatureTable {
        input: input.clone(),
        table: table.into(),
        geometry,
        fields: fields.clone(),
    };
    Ok(Layer {
        name: table.into(),
        lack_of_geometry,
        ..Layer::new(input, fields, crs(database, system)?, format)
    })
}

/// rusqlite would panic on a name that is not UTF-8.
fn check_column_names(
    database: &Connection,
    table: &str,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut listing = database.prepare("SELECT name FROM pragma_table_xinfo(?)")?;
    for name in listing.query_map([table], |row| Ok(row.get_ref(0)?.as_bytes()?.to_vec()))? {
        if let Err(cause) = String::from_utf8(name?) {
            let name = excerpt(&String::from_utf8_lossy(cause.as_bytes()));
            return Err(format!("the name of its column {name} is not UTF-8").into());
        }
    }
    Ok(())
}

fn crs(database: &Connection, id: i64) -> rusqlite::Result<Option<String>> {
    // The two systems that the standard reserves for "undefined", and GDAL's.
    if [-1, 0, 99_999].contains(&id) {
        return Ok(None);
    }
    let described = |row: &rusqlite::Row| {
        // The first is an extension's, for systems that only WKT 2 can define.
        let definition = ["definition_12_063", "definition"]
            .into_iter()
            .find_map(|column| {
                row.get(column)
                    .ok()
                    .filter(|text: &String| text.contains('['))
            });
        let authority: Option<String> = row.get("organization")?;
        let code: Option<i64> = row.get("organization_coordsys_id")?;
        Ok(super::crs_by_code_or_text(
            authority.as_deref(),
            code.unwrap_or(id),
            definition,
        ))
    };
    let query = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    let found = database.query_row(query, [id], described).optional()?;
    // Where the list lacks a system, its id is mostly its EPSG code.
    Ok(found.unwrap_or_else(|| Some(format!("EPSG:{id}"))))
}

/// With backticks, because SQLite takes an unknown name in double quotes for a string.
fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

fn explained(cause: rusqlite::Error) -> Box<dyn std::error::Error> {
    match cause.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted) => "its query does not come to an end; choose the \
            other layers with `layer`, or store this one as a plain table with `ogr2ogr`"
            .into(),
        _ => cause.into(),
    }
}

impl FeatureTable {
    /// Fails with the cause in words.
    fn copy_rows(
        &self,
        selection: &Selection,
        rows: &mut Chunker,
    ) -> Result<(), Box<dyn std::error::Error>> {
        const STRIDE: u16 = 10_000;
        let mut database = connect(&self.input)?;
        // A view may call itself without end. A table takes a few steps for each of its bytes.
        let mut strides = 0..limits::unpacked_bytes(self.input.size()) / u64::from(STRIDE);
        database.progress_handler(STRIDE.into(), Some(move || strides.next().is_none()))?;
        let fields = selection
            .columns()
            .iter()
            .map(|&(column, _)| &self.fields[column]);
        let geometry = self.geometry.as_deref().map_or("NULL".into(), quoted);
        let columns: Vec<_> = [geometry]
            .into_iter()
            .chain(fields.map(|name| quoted(name)))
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
        while let Some(row) = found.next().map_err(explained)? {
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
