//! `kiwic render`.

use std::path::{Path, PathBuf};

use kiwic_emit::Image;

use super::Outcome;
use crate::Error;
use crate::base::position::LonLat;
use crate::base::result_file;
use crate::cli::console;
use crate::look::geo_box::{GeoBox, wrapped};
use crate::look::render::camera::{Camera, Scale, Size};
use crate::look::render::{Extras, Picture, Raster, camera};
use crate::look::{atlas, render};
use crate::navigate::router::{Metric, Request, Router};

const EXAMPLES: &str = "\
Examples:
  kiwic render out -o malta.png --credit '© OpenStreetMap contributors'
  kiwic render out -o valletta.svg --bbox 14.49,35.885,14.53,35.905
  kiwic render out -o screen.png --center 14.51,35.9 --scale 5000 --size 800x480
  kiwic render out -o grid.png --level 0 --parcels --regions --heat
  kiwic render out -o route.png --from 14.51,35.90 --to 14.40,35.89";

/// The longer side of a picture whose size is not given.
const DEFAULT_SIDE: f64 = 1600.0;
/// A PNG of this many pixels takes 1 GiB to draw.
const MOST_PIXELS: f64 = 16_384.0 * 16_384.0;

/// Draw a map of an image as PNG or SVG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    image: PathBuf,
    /// The picture; its name ends in .png or .svg
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The map level [default: the one that suits the scale, or a finer one if that is empty]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    level: Option<i8>,
    #[command(flatten, next_help_heading = "View")]
    view: View,
    #[command(flatten, next_help_heading = "Layers")]
    layers: Layers,
    #[command(flatten, next_help_heading = "Route")]
    trip: Trip,
}

#[derive(clap::Args)]
struct View {
    /// The box to show, in degrees; EAST below WEST crosses 180 degrees [default: where the data is]
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["center", "scale"])]
    bbox: Option<GeoBox>,
    /// The middle of the picture
    #[arg(
        long,
        alias = "centre",
        value_name = "LON,LAT",
        allow_hyphen_values = true
    )]
    center: Option<LonLat>,
    /// The scale at 96 pixels an inch: 10000 for 1:10,000 [default with --center: 10000]
    #[arg(long, value_name = "N")]
    scale: Option<Scale>,
    /// The size in pixels [default: the shape of the box, 1600 on its longer side]
    #[arg(long, value_name = "WIDTHxHEIGHT")]
    size: Option<Size>,
    /// Draw a PNG this many times as large, with the same content, for print or a dense screen
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=8))]
    density: u8,
}

#[derive(clap::Args)]
struct Layers {
    /// Outline the parcels
    #[arg(long)]
    parcels: bool,
    /// Outline the routing regions
    #[arg(long)]
    regions: bool,
    /// Colour the parcels by the size of their frames
    #[arg(long)]
    heat: bool,
    /// Leave out names and symbols
    #[arg(long)]
    no_labels: bool,
    /// Leave out the scale bar and the key to --heat
    #[arg(long)]
    no_keys: bool,
    /// A line for the lower right corner, such as the credit that the data's licence asks for
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
}

#[derive(clap::Args)]
struct Trip {
    /// Draw the route that starts here, and show its surroundings unless a view is given
    #[arg(
        long,
        value_name = "LON,LAT",
        allow_hyphen_values = true,
        requires = "to"
    )]
    from: Option<LonLat>,
    /// The route's destination
    #[arg(
        long,
        value_name = "LON,LAT",
        allow_hyphen_values = true,
        requires = "from"
    )]
    to: Option<LonLat>,
    /// What the route has least of
    #[arg(long, value_enum, default_value_t, requires = "from")]
    by: Metric,
    /// Find the route as `kiwic route --fast` does
    #[arg(long, requires = "from")]
    fast: bool,
}

impl Trip {
    /// The route as a line that does not jump at the antimeridian; empty if none is asked for.
    fn line(&self, image: &Image) -> Result<Vec<LonLat>, Error> {
        let (Some(from), Some(to)) = (self.from, self.to) else {
            return Ok(Vec::new());
        };
        let mut request = Request::new([from.lon, from.lat], [to.lon, to.lat]);
        (request.by, request.fast) = (self.by, self.fast);
        let points = Router::new(image).route(&request)?.geometry.coordinates;
        let unbroken = points.into_iter().scan(from.lon, |last, [lon, lat]| {
            *last += wrapped(lon - *last);
            Some(LonLat { lon: *last, lat })
        });
        Ok(unbroken.collect())
    }
}

impl View {
    /// `subject` is what to show if no box is given.
    fn camera(&self, subject: impl FnOnce() -> Result<GeoBox, Error>) -> Result<Camera, Error> {
        let (width, height) = (1600, 1200);
        let plain = self.size.unwrap_or(Size { width, height });
        if let Some(centre) = self.center {
            return Ok(Camera::new(
                centre,
                self.scale.unwrap_or(Scale(10_000.0)),
                plain,
            ));
        }
        let area = self.bbox.map_or_else(subject, Ok)?;
        Ok(match self.scale {
            Some(scale) => Camera::new(area.centre(), scale, plain),
            None => Camera::fitting(&area, self.size.unwrap_or_else(|| size_for(&area))),
        })
    }
}

/// A picture of the box's shape, unless that is a mere strip.
fn size_for(area: &GeoBox) -> Size {
    let aspect = camera::aspect(area).clamp(1.0 / 3.0, 3.0);
    let [width, height] =
        [aspect, aspect.recip()].map(|share| (DEFAULT_SIDE * share.min(1.0)).round() as u32);
    Size { width, height }
}

fn is_png(path: &Path) -> Result<bool, Error> {
    match path
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase()
        .to_str()
    {
        Some("png") => Ok(true),
        Some("svg") => Ok(false),
        _ => Err(Error::usage(format!(
            "{}: the name of a picture ends in .png or .svg",
            path.display()
        ))),
    }
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let Args {
        output,
        view,
        layers,
        ..
    } = args;
    let png = is_png(&output)?;
    let image = super::open_map(&args.image)?;
    let level = args
        .level
        .map(|number| atlas::level(&image, number))
        .transpose()?;
    let route = args.trip.line(&image)?;
    let camera = view.camera(|| match GeoBox::of(route.iter().copied()) {
        Some(area) => Ok(area.padded(0.1).at_least(0.002)),
        None => render::data_box(&image),
    })?;
    let (corner, density) = (camera.corner(), f64::from(view.density));
    if png && corner.x * corner.y * density * density > MOST_PIXELS {
        return Err(Error::usage(format!(
            "--size and --density give more than {MOST_PIXELS} pixels"
        )));
    }
    let (level, bold) = match level {
        Some(level) => (level, false),
        None => render::level_to_show(&image, &camera)?,
    };
    let extras = Extras {
        parcels: layers.parcels,
        regions: layers.regions,
        heat: layers.heat,
        labels: !layers.no_labels,
        keys: !layers.no_keys,
        credit: layers.credit,
        route,
        needs_fonts: png,
        bold,
    };
    let picture = render::draw(&image, level, camera, &extras)?;
    if png {
        let raster = Raster::of(&picture.svg, view.density.into()).map_err(Error::machine)?;
        result_file::write(&output, |out| raster.write_png(out))?;
    } else {
        result_file::write(&output, |out| out.write_all(picture.svg.as_bytes()))?;
    }
    warn(&picture);
    console::note(format_args!(
        "{}: level {} at 1:{:.0}",
        output.display(),
        level.level,
        camera.scale.0
    ));
    Ok(Outcome::Done)
}

fn warn(picture: &Picture) {
    if picture.frames == 0 {
        console::note("warning: the level has no parcel in this view");
    }
    if let Some(example) = picture.unreadable.first() {
        console::note(format_args!(
            "warning: no installed font can draw {} of the names, such as {example:?}, so they are left out; \
             install a font for their script, or draw an SVG",
            picture.unreadable.len()
        ));
    }
}
