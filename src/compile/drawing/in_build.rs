//! The three places where a build meets the drawn maps among its sources.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use kiwic_emit::Image;
use kiwic_ingest::Source;

use super::{Fixture, Numbered};
use crate::Error;
use crate::base::key::{Key, Step};
use crate::base::mistake::Mistake;
use crate::compile::osm_output;
use crate::compile::osm_output::Format;
use crate::compile::toml_file::TomlFile;

/// Beside other sources, each drawing has this many ids of its own, far above those of real data:
/// elements of one id would count as one.
const IDS_OF_A_SOURCE: i64 = 1_000_000_000_000;

/// Where the drawings state the parcel pins that follow the project's own.
pub(crate) struct DrawnPins(Vec<(Range<usize>, TomlFile)>);

impl DrawnPins {
    /// The mistake at its place in a drawing, if it is about one of these pins.
    pub(crate) fn show(&self, mistake: &Mistake) -> Option<Error> {
        let [Step::Name(table), Step::Name(list), Step::Index(pin), field] = &mistake.key.0[..]
        else {
            return None;
        };
        let (pins, file) = self.0.iter().find(|(pins, _)| pins.contains(pin))?;
        let key = vec![
            Step::Name(table.clone()),
            Step::Index(pin - pins.start),
            field.clone(),
        ];
        (list == "pins").then(|| {
            file.show(&Mistake {
                key: Key(key),
                ..mistake.clone()
            })
        })
    }
}

/// Adds the drawings' parcel pins and region borders to the settings.
pub(crate) fn pin_layout(
    sources: &[Source],
    parcels: &mut kiwic_parcels::ParcelSettings,
    routing: &mut kiwic_regions::Settings,
) -> Result<DrawnPins, Error> {
    let mut drawn = Vec::new();
    for source in sources.iter().filter(|source| is_drawing(&source.path)) {
        let Fixture { pins, file, .. } = Fixture::load(&source.path)?;
        let first = parcels.pins.len();
        drawn.push((first..first + pins.parcels.len(), file));
        parcels.pins.extend(pins.parcels);
        routing.border_meridians.extend(pins.border_meridians);
        routing.border_parallels.extend(pins.border_parallels);
    }
    Ok(DrawnPins(drawn))
}

/// Puts an OpenStreetMap file in `scratch` in the place of each drawing.
pub(crate) fn replace_sources(sources: &mut [Source], scratch: &Path) -> Result<(), Error> {
    let is_alone = sources.len() == 1;
    for (source, number) in sources
        .iter_mut()
        .zip(1..)
        .filter(|(source, _)| is_drawing(&source.path))
    {
        let fixture = &Fixture::load(&source.path)?;
        let after = if is_alone {
            0
        } else {
            number * IDS_OF_A_SOURCE
        };
        let name = source.path.file_name().unwrap_or_default().display();
        let path = scratch.join(format!("{number}-{name}.osm.pbf"));
        File::create(&path)
            .and_then(|mut file| {
                osm_output::write(&Numbered { fixture, after }, Format::Pbf, &mut file)
            })
            .map_err(|cause| kiwic_ingest::Error::Scratch {
                folder: scratch.into(),
                cause,
            })?;
        (source.path, source.is_first_drawing) = (path, fixture.is_first_version);
    }
    Ok(())
}

/// Fails if the new disc lacks a route or a search result that a drawing expects.
pub(crate) fn check_expectations(sources: &[Source], disc: &Path) -> Result<(), Error> {
    let mut unmet = Vec::new();
    for source in sources.iter().filter(|source| is_drawing(&source.path)) {
        let fixture = Fixture::load(&source.path)?;
        if !fixture.expectations.is_empty() || !fixture.searches.is_empty() {
            let image = Image::open(disc)?;
            unmet.extend(fixture.unmet_routes(&image)?);
            unmet.extend(fixture.unmet_searches(&image)?);
        }
    }
    if unmet.is_empty() {
        Ok(())
    } else {
        Err(Error::data(unmet.join("\n\nerror: ")))
    }
}

/// Whether a source of this name is a drawn map.
pub(crate) fn is_drawing(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}
