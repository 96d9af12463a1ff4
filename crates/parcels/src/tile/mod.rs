//! The second pass: a group's content is halved until each piece is sparse enough to be one
//! integrated parcel, or is a single parcel, which is divided if it is too full.

mod encoder;
mod group;
mod sheet;
mod thinning;

pub(crate) use encoder::Encoder;
use encoder::Frame;
use group::Group;
use kiwic_emit::{Counts, Extent};
use kiwic_ingest::spill::{Batch, decode};
use kiwic_ingest::{Bounds, Grid, Point};
use sheet::{Place, Sheet};

use crate::content::{Content, Points};
use crate::level::Level;
use crate::pins::{Division, cut_beside};
use crate::shape::cut::{Axis, Cut};
use crate::shape::step;
use crate::text::Speller;
use crate::{Ground, LargeFrame, Result, Statistics, Tiler};

/// Parcels are integrated while together they fill no more than one in this many of a frame's bytes.
const SPARSE: usize = 4;

/// The frames of some groups.
#[derive(Default)]
pub(crate) struct Tiles {
    pub(crate) frames: Vec<Frame>,
    /// Those of the finest level, and of the others.
    pub(crate) statistics: Statistics,
    pub(crate) coarse_statistics: Statistics,
}

/// The tiling of one group.
struct Tiling<'a> {
    group: Group<'a>,
    background: Ground,
    encoder: &'a mut Encoder,
    frames: &'a mut Vec<Frame>,
    statistics: &'a mut Statistics,
}

impl Tiles {
    pub(crate) fn of(
        batch: &Batch,
        tiler: &Tiler,
        (speller, background): (Speller, Ground),
        encoder: &mut Encoder,
    ) -> Result<Self> {
        let mut tiles = Self::default();
        let mut records = batch.records().peekable();
        while let Some(&(key, _)) = records.peek() {
            let pieces = std::iter::from_fn(|| records.next_if(|record| record.0 == key))
                .map(|(_, bytes)| decode(bytes));
            let (level, bounds) = Level::group(&tiler.levels, key);
            let mut group = Group::new(tiler, level, bounds);
            let statistics = match level.is_finest() {
                true => &mut tiles.statistics,
                false => &mut tiles.coarse_statistics,
            };
            let content = group.gather(pieces, (speller, background), statistics)?;
            Tiling {
                group,
                background,
                encoder,
                frames: &mut tiles.frames,
                statistics,
            }
            .tile(bounds, content)?;
        }
        Ok(tiles)
    }
}

impl Tiling<'_> {
    fn tile(&mut self, bounds: Bounds, content: Content) -> Result<()> {
        let level = self.group.level;
        if let Some(cut) = cut_beside(&level.pins, bounds) {
            return self.halve(bounds, content, cut);
        }
        if let Some(pin) = level.pins.iter().find(|pin| pin.bounds == bounds) {
            return self.first_that_fits(bounds, &content, &[pin.division]);
        }
        if content.is_blank(bounds, self.background) {
            return Ok(());
        }
        let Some(cut) = Cut::halving(bounds, Grid::UNITS) else {
            let forms: Vec<_> = [None]
                .into_iter()
                .chain(level.divisions.iter().copied().map(Some))
                .collect();
            return self.first_that_fits(bounds, &content, &forms);
        };
        let (width, height) = step(bounds.min, bounds.max);
        if width.max(height) <= level.integrated_side.into()
            && SPARSE * content.rough_size() <= level.room
        {
            let sheet = Sheet::new(
                &self.group,
                undivided(bounds),
                &content,
                &mut self.encoder.rings,
            );
            if let Ok(frame) = self.encoder.encode(&sheet, None)? {
                self.keep(vec![frame]);
                return Ok(());
            }
        }
        self.halve(bounds, content, cut)
    }

    fn halve(&mut self, bounds: Bounds, content: Content, cut: Cut) -> Result<()> {
        cut.bounds(bounds)
            .into_iter()
            .zip(content.split(cut, &mut self.group.points))
            .try_for_each(|(bounds, half)| self.tile(bounds, half))
    }

    /// Gives the parcel the first of these forms in which it fits, or else the last, thinned out.
    fn first_that_fits(
        &mut self,
        bounds: Bounds,
        content: &Content,
        forms: &[Option<Division>],
    ) -> Result<()> {
        'forms: for (index, &form) in forms.iter().enumerate() {
            let divided = form
                .map(|division| parts(bounds, content.clone(), division, &mut self.group.points))
                .unwrap_or_default();
            let whole = form.is_none().then(|| (undivided(bounds), content));
            let mut frames = Vec::new();
            for (place, content) in whole
                .into_iter()
                .chain(divided.iter().map(|(place, part)| (*place, part)))
            {
                let sheet = Sheet::new(&self.group, place, content, &mut self.encoder.rings);
                frames.push(match self.encoder.encode(&sheet, None)? {
                    Ok(frame) => frame,
                    Err(_) if index + 1 < forms.len() => continue 'forms,
                    Err(_) => {
                        thinning::thin_out(&sheet, self.encoder, &mut self.statistics.notices)?
                    }
                });
            }
            self.keep(frames);
            break;
        }
        Ok(())
    }

    /// Keeps the frame of one parcel, or those of its parts.
    fn keep(&mut self, frames: Vec<Frame>) {
        let Group { tiler, level, .. } = self.group;
        let statistics = &mut *self.statistics;
        statistics.level(level.number()).divided += u64::from(frames.len() > 1);
        for frame in frames {
            statistics.level(level.number()).add(&frame.statistics);
            let position = tiler.degrees(level, frame.place.centre());
            statistics.rank(LargeFrame {
                level: level.number(),
                position,
                bytes: frame.map_bytes(),
            });
            self.frames.push(frame);
        }
    }
}

fn undivided(bounds: Bounds) -> Place {
    let [columns, rows] =
        Axis::BOTH.map(|axis| ((axis.of(bounds.max) - axis.of(bounds.min)) / Grid::UNITS) as u8);
    let extent = if (rows, columns) == (1, 1) {
        Extent::Regular
    } else {
        Extent::Integrated { rows, columns }
    };
    Place {
        origin: bounds.min,
        bounds,
        extent,
    }
}

/// The parts of a divided parcel, empty ones too.
fn parts(
    parcel: Bounds,
    content: Content,
    Division {
        number,
        parts: Counts { rows, columns },
    }: Division,
    points: &mut Points,
) -> Vec<(Place, Content)> {
    let size = Point {
        x: Grid::UNITS / columns as i32,
        y: Grid::UNITS / rows as i32,
    };
    let mut parts = Vec::new();
    let mut waiting = vec![(parcel, content)];
    while let Some((bounds, content)) = waiting.pop() {
        match Axis::BOTH
            .into_iter()
            .find(|axis| axis.of(bounds.max) - axis.of(bounds.min) > axis.of(size))
        {
            Some(axis) => {
                let cut = Cut {
                    axis,
                    at: axis.of(bounds.min).midpoint(axis.of(bounds.max)),
                };
                waiting.extend(
                    cut.bounds(bounds)
                        .into_iter()
                        .zip(content.split(cut, points)),
                );
            }
            None => {
                let [column, row] = Axis::BOTH.map(|axis| {
                    ((axis.of(bounds.min) - axis.of(parcel.min)) / axis.of(size)) as u8
                });
                let extent = Extent::Part {
                    division: number,
                    row,
                    column,
                };
                parts.push((
                    Place {
                        origin: parcel.min,
                        bounds,
                        extent,
                    },
                    content,
                ));
            }
        }
    }
    parts
}
