//! Runs GDAL's programs, shut off from the network and with no shell between.

use std::env;
use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::listing::Listed;
use crate::read::gis::tables::input::{Input, no_room};
use crate::{Error, Result};

/// The drivers that talk to servers, run programs, or open whatever a file names.
const SHUT_DRIVERS: &str = "OGR_VRT,VRT,GDALG,GTI,HTTP,WFS,OAPIF,OGCAPI,CSW,GMLAS,GPSBabel,ADBC,PostgreSQL,\
    MySQL,MSSQLSpatial,ODBC,OCI,HANA,MongoDBv3,OGR_OGDI,Elasticsearch,Carto,AmigoCloud,PLSCENES,EEDA,NGW";

const ENVIRONMENT: [(&str, &str); 11] = [
    ("OGR_SKIP", SHUT_DRIVERS),
    // No such kind of proxy exists, so any request that is left fails before it opens a socket.
    ("GDAL_HTTP_PROXY", "offline://offline"),
    ("GDAL_HTTPS_PROXY", "offline://offline"),
    // The option's names before and since GDAL 3.10.
    ("GML_DOWNLOAD_WFS_SCHEMA", "NO"),
    ("GML_DOWNLOAD_SCHEMA", "NO"),
    ("GML_SKIP_RESOLVE_ELEMS", "ALL"),
    ("PROJ_NETWORK", "OFF"),
    ("GDAL_PAM_ENABLED", "NO"),
    ("OGR_WKT_PRECISION", "17"),
    ("OGR_WKT_ROUND", "NO"),
    ("CPL_DEBUG", "OFF"),
];

/// Keeps the GML driver from writing beside the source. The `@` lets other drivers pass over it.
const OPEN_OPTIONS: [&str; 2] = ["-oo", "@WRITE_GFS=NO"];

/// What the program gave, or its complaint about the data.
pub(super) type Answer<T> = Result<Result<T, String>>;

/// Reads the program's output, and says whether it did so to the end.
type Consumer<'a> = &'a mut dyn FnMut(&mut dyn Read) -> Result<bool, String>;

#[derive(Clone)]
pub(super) struct Gdal {
    ogr2ogr: PathBuf,
    ogrinfo: PathBuf,
}

impl Gdal {
    pub(super) fn find() -> Option<Self> {
        let file = |name| format!("{name}{}", env::consts::EXE_SUFFIX);
        // A relative entry of the path would run a program out of the delivery's own folder.
        let mut folders = env::split_paths(&env::var_os("PATH")?).collect::<Vec<_>>();
        folders.retain(|folder| folder.is_absolute());
        let on_path = |name| {
            folders
                .iter()
                .map(|folder| folder.join(file(name)))
                .find(|path| path.is_file())
        };
        let ogr2ogr = on_path("ogr2ogr")?;
        let beside = ogr2ogr.canonicalize().ok()?.with_file_name(file("ogrinfo"));
        let ogrinfo = on_path("ogrinfo").unwrap_or(beside);
        Some(Self { ogr2ogr, ogrinfo })
    }

    /// Such as `GDAL 3.6.2`.
    pub(super) fn version(&self, temp_dir: &Path) -> Result<String> {
        let text =
            text_of(Command::new(&self.ogr2ogr).arg("--version"), temp_dir)?.unwrap_or_default();
        Ok(text.split(',').next().unwrap_or_default().trim().into())
    }

    pub(super) fn summary(&self, input: &Input, temp_dir: &Path) -> Answer<String> {
        let mut command = Command::new(&self.ogrinfo);
        command.args(["-ro", "-so", "-al", "-nomd", "-nocount", "-noextent"]);
        text_of(command.args(OPEN_OPTIONS).arg(local_path(input)?), temp_dir)
    }

    /// Gives `consume` a layer as CSV, with any geometry as WKT in the first column.
    pub(super) fn stream(
        &self,
        input: &Input,
        layer: &Listed,
        temp_dir: &Path,
        consume: Consumer,
    ) -> Answer<()> {
        let mut command = Command::new(&self.ogr2ogr);
        command
            .args(["-f", "CSV", "-lco", "LINEFORMAT=LF"])
            .args(OPEN_OPTIONS);
        if layer.has_geometry {
            command.args(["-lco", "GEOMETRY=AS_WKT"]);
        }
        command.arg("/vsistdout/").arg(local_path(input)?);
        // A query is the only way to get the id, and to keep a name from passing for an option.
        if layer.id_field.is_some() || layer.name.starts_with(['-', '@']) {
            let id = layer
                .id_field
                .as_deref()
                .map(|id| format!(", FID AS {}", quoted(id)));
            let query = format!(
                "SELECT *{} FROM {}",
                id.unwrap_or_default(),
                quoted(&layer.name)
            );
            command.args(["-dialect", "OGRSQL", "-sql", &query]);
        } else {
            command.arg(&layer.name);
        }
        run(&mut command, temp_dir, consume)
    }
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\\\""))
}

/// A path that GDAL takes neither for an option, nor for a connection such as `PG:`, nor for one
/// of its own file systems such as `/vsicurl/`.
fn local_path(input: &Input) -> Result<OsString> {
    let absolute = std::path::absolute(input.path()).map_err(Error::file(input.label()))?;
    let is_special = absolute.as_os_str().as_encoded_bytes().starts_with(b"/vsi");
    let mut path = OsString::from(if is_special { "/." } else { "" });
    path.push(absolute);
    Ok(path)
}

fn text_of(command: &mut Command, temp_dir: &Path) -> Answer<String> {
    let mut bytes = Vec::new();
    let mut consume = |output: &mut dyn Read| {
        output
            .read_to_end(&mut bytes)
            .map(|_| true)
            .map_err(|cause| cause.to_string())
    };
    let outcome = run(command, temp_dir, &mut consume)?;
    Ok(outcome.map(|()| String::from_utf8_lossy(&bytes).into_owned()))
}

fn run(command: &mut Command, temp_dir: &Path, consume: Consumer) -> Answer<()> {
    let program = PathBuf::from(command.get_program());
    let mut log = tempfile::tempfile_in(temp_dir).map_err(no_room(temp_dir))?;
    command.envs(ENVIRONMENT).env("CPL_TMPDIR", temp_dir);
    // The first two would let a request pass by the proxy; the third would hide GDAL's errors.
    for name in ["no_proxy", "NO_PROXY", "CPL_LOG"] {
        command.env_remove(name);
    }
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    command.stderr(log.try_clone().map_err(no_room(temp_dir))?);
    let mut child = command.spawn().map_err(Error::file(&program))?;
    let consumed = child
        .stdout
        .as_mut()
        .map_or(Ok(true), |output| consume(output));
    if consumed != Ok(true) {
        // It fails only if the program has ended by itself.
        drop(child.kill());
    }
    let status = child.wait().map_err(Error::file(&program))?;
    log.rewind().map_err(no_room(temp_dir))?;
    // Some drivers report a file that is cut off, and then end as if it were whole.
    let lines = BufReader::new(log).split(b'\n').map_while(Result::ok);
    let complaint = lines
        .map(|line| String::from_utf8_lossy(&line).trim().to_owned())
        .find(|line| line.starts_with("ERROR"));
    Ok(match (consumed, complaint) {
        (Ok(false), _) => Ok(()),
        (_, Some(line)) => Err(line
            .split_once(": ")
            .map_or(&*line, |(_, cause)| cause)
            .into()),
        (Err(cause), None) => Err(cause),
        (Ok(true), None) if status.success() => Ok(()),
        (Ok(true), None) if status.code() == Some(1) => Err("no driver opens it".into()),
        (Ok(true), None) => Err(format!("it ends with {status}")),
    })
}
