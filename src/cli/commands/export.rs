//! `kiwic export`.

use std::io::Write;
use std::path::PathBuf;

use super::Outcome;
use crate::Error;
use crate::base::result_file;
use crate::cli::console;
use crate::look::export::{ExportError, Layer, Selection};
use crate::look::geo_box::GeoBox;
use crate::look::{atlas, export};

const EXAMPLES: &str = "\
Examples:
  kiwic export out -o malta.geojson
  kiwic export out -o overview.geojson --level 4
  kiwic export out -o graph.geojson --layers regions,graph --bbox 14.49,35.88,14.53,35.91
  kiwic export out --layers names | grep Valletta";

/// Write a level of an image as GeoJSON
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    image: PathBuf,
    /// The GeoJSON file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The map level [default: the finest]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    level: Option<i8>,
    /// What to write
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',')]
    #[arg(default_value = "roads,areas,lines,names,parcels,regions")]
    layers: Vec<Layer>,
    /// Only the parcels and regions that overlap this box, each of them whole
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true)]
    bbox: Option<GeoBox>,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let output = args.output.filter(|path| path.as_os_str() != "-");
    if let Some(path) = &output
        && let Some(ending) = path.extension()
        && !["geojson", "json"]
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
    {
        return Err(Error::usage(format!(
            "{}: export writes GeoJSON, so the name ends in .geojson or .json",
            path.display()
        )));
    }
    let image = super::open_map(&args.image)?;
    let level = match args.level {
        Some(number) => atlas::level(&image, number)?,
        None => atlas::finest_level(&image)?,
    };
    let selection = Selection {
        level,
        layers: &args.layers,
        area: args.bbox,
    };
    let write = |out: &mut dyn Write| export::write(&image, &selection, out);
    let Some(path) = output else {
        let mut outcome = Ok(Outcome::Done);
        console::print_with(|out| {
            match write(out) {
                Err(ExportError::Writing(cause)) => return Err(cause),
                Err(ExportError::Reading(cause)) => outcome = Err(cause),
                Ok(_) => {}
            }
            Ok(())
        })?;
        return outcome;
    };
    let mut features = 0;
    result_file::try_write(&path, |out| {
        features = write(out).map_err(|error| match error {
            ExportError::Reading(cause) => cause,
            ExportError::Writing(cause) => Error::writing(&path, cause),
        })?;
        Ok(())
    })?;
    console::note(format_args!(
        "{}: {features} features of level {}",
        path.display(),
        level.level
    ));
    Ok(Outcome::Done)
}
