//! Reads the polygon to clip to, from an Osmosis `.poly` file or from the areas of a GIS file.

use std::io::Read;
use std::path::Path;

use super::formats::{self, Options};
use super::geometry::figure::{Coordinate, Role};
use super::geometry::rings;
use super::joins::side_table::for_each_row;
use super::rows::plan::projector;
use super::tables::input::Input;
use super::tables::layer::Layer;
use super::tables::record::trim;
use super::tables::selection::Selection;
use super::tables::text::TextInput;
use super::values::code_page::CodePage;
use super::values::flaw::Flaw;
use super::values::numbers::decimal;
use super::values::wording::excerpt;
use crate::model::outline::Outline;
use crate::{Error, Polygon, Position, Resources, Result, Shape, Source};

type Areas = Vec<Polygon<Position>>;

pub(crate) fn read(path: &Path, resources: &Resources) -> Result<Outline> {
    let mut parts = Vec::new();
    if path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("poly"))
    {
        read_poly(&Input::new(path)?, &mut parts)?;
    } else {
        let (source, mut areas) = (Source::new(path), Areas::new());
        for layer in formats::open(&Options::new(&source, 0, &resources.temp_dir))? {
            read_layer(&layer, &source, &mut areas)?;
        }
        parts.extend(areas.into_iter().map(|area| (area, false)));
    }
    Outline::new(&parts).ok_or_else(|| Error::in_source(path, "holds no area to clip to"))
}

fn closed(mut ring: Vec<Position>) -> Vec<Position> {
    ring.extend(
        ring.first()
            .copied()
            .filter(|first| ring.last() != Some(first)),
    );
    ring
}

/// A name, then rings that each have a name and an `END`, then `END`. A `!` marks a hole.
fn read_poly(input: &Input, parts: &mut Vec<(Polygon<Position>, bool)>) -> Result<()> {
    // Only ASCII matters here, and this code page lets any other byte pass.
    let text = TextInput {
        input: input.clone(),
        code_page: Some(CodePage::WINDOWS_1252),
    };
    let mut whole = String::new();
    text.open()?
        .0
        .read_to_string(&mut whole)
        .map_err(|cause| input.unreadable(cause))?;
    let lines = (1_u64..).zip(whole.lines().map(trim));
    let mut lines = lines.filter(|(_, line)| !line.is_empty()).peekable();
    let point = |line: &str| {
        let numbers: Vec<_> = line
            .split_whitespace()
            .map(decimal)
            .collect::<Option<_>>()?;
        let [lon, lat] = numbers.try_into().ok()?;
        Position::from_degrees(lon, lat)
    };
    let cut_off =
        || input.fault("the file is cut off: each ring, and then the file, ends with a line END");
    let mut name = lines.next().ok_or_else(cut_off)?.1;
    // The file's own name may be blank.
    if lines.peek().is_none_or(|(_, line)| point(line).is_none()) {
        name = lines.next().ok_or_else(cut_off)?.1;
    }
    while !name.eq_ignore_ascii_case("END") {
        let mut ring = Vec::new();
        loop {
            let (number, line) = lines.next().ok_or_else(cut_off)?;
            if line.eq_ignore_ascii_case("END") {
                break;
            }
            ring.push(point(line).ok_or_else(|| {
                input.fault(format!(
                    "line {number}: {} is no longitude and latitude",
                    excerpt(line)
                ))
            })?);
        }
        let (shell, holes) = (closed(ring), Vec::new());
        parts.push((Polygon { shell, holes }, name.starts_with('!')));
        name = lines.next().ok_or_else(cut_off)?.1;
    }
    match lines.next() {
        Some((number, _)) => Err(input.fault(format!(
            "line {number}: the file goes on after its last END"
        ))),
        None => Ok(()),
    }
}

fn read_layer(layer: &Layer, source: &Source, areas: &mut Areas) -> Result<()> {
    let projector = projector(layer, source)?;
    for_each_row(layer, &Selection::new(&layer.fields), |row, decoded| {
        let figure = match decoded {
            Ok(record) => &record.figure,
            Err(Flaw::Void(_)) => return Ok(()),
            Err(Flaw::Bad(cause) | Flaw::Fatal(cause)) => {
                return Err(layer.fault(format!("row {row}: {cause}")));
            }
        };
        let place = |&[x, y]: &Coordinate| {
            let degrees = projector.degrees([x, y]);
            degrees.and_then(|[lon, lat]| Position::from_degrees(lon, lat)).ok_or_else(|| {
                layer.fault(format!("row {row}: ({x}, {y}) is not on Earth; the file must be in degrees, or name its system"))
            })
        };
        let mut loose = Vec::new();
        for (role, points) in figure
            .parts()
            .filter(|(role, _)| role.shape() == Shape::Area)
        {
            let ring = closed(points.iter().map(place).collect::<Result<_>>()?);
            match (role, areas.last_mut()) {
                (Role::Hole, Some(area)) => area.holes.push(ring),
                (Role::Ring, _) => loose.extend((ring.len() > 3).then_some(ring)),
                _ => areas.push(Polygon {
                    shell: ring,
                    holes: Vec::new(),
                }),
            }
        }
        areas.extend(rings::nest(loose));
        Ok(())
    })
}
