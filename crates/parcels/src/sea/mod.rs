//! Decides what is sea, from sea polygons, land polygons or coastlines, in that order of trust.

mod clipped;
mod coastline;

use kiwic_ingest::{Bounds, Dataset, Grid, Notices, Point, Sample, SourceId};

use crate::shape::cut::clip_area;
use crate::shape::repair::union;
use crate::shape::winding::Probes;
use crate::shape::{Ring, holds, is_on_edge, outline, reversed, signed_area};
use crate::{Ground, reasons};

/// Fewer roads may all be piers, and are no match for a coast without a flaw.
const FEWEST_WITNESSES: usize = 16;

/// All that the sources say about the shore, on the finest lattice.
#[derive(Default)]
pub(crate) struct Shore {
    pub(crate) sea: Vec<(SourceId, Vec<Ring>)>,
    pub(crate) land: Vec<(SourceId, Vec<Ring>)>,
    pub(crate) coastlines: Vec<(SourceId, Vec<Point>)>,
    /// A sample of road points that should be dry, each with whether cars may drive there.
    pub(crate) dry: Vec<(Point, bool)>,
}

/// The sea of the whole coverage.
pub(crate) struct Sea {
    /// The area that is sea.
    pub(crate) rings: Vec<Ring>,
    /// The box in which the shore is known.
    pub(crate) known: Bounds,
    /// What lies outside that box, and wherever there is no frame.
    pub(crate) background: Ground,
}

impl Shore {
    pub(crate) fn extend(&mut self, later: Self) {
        self.sea.extend(later.sea);
        self.land.extend(later.land);
        self.coastlines.extend(later.coastlines);
        self.dry.extend(later.dry);
    }

    pub(crate) fn into_sea(
        mut self,
        dataset: &Dataset,
        background: Option<Ground>,
        notices: &mut Notices,
    ) -> Sea {
        let (known, clip) = self.ready_coast(dataset);
        let (land, suggested) = self.into_land(dataset, (known, clip), notices);
        let background = background.unwrap_or(suggested);
        let extent = if background == Ground::Sea {
            dataset.grid().bounds()
        } else {
            known
        };
        Sea {
            rings: [outline(extent)]
                .into_iter()
                .chain(land.into_iter().map(reversed))
                .collect(),
            known,
            background,
        }
    }

    /// Cuts the coast to the clip area, and keeps the roads that can test it. Gives the box in which
    /// the shore is known, and the area that the coast was cut to, if it was.
    fn ready_coast(&mut self, dataset: &Dataset) -> (Bounds, Option<Bounds>) {
        let (known, limit) = (known_box(dataset), dataset.bounds());
        if !self.sea.is_empty() || !self.land.is_empty() {
            return (known, None);
        }
        // A point on the edge is on neither side of it, and a path may well lead over a beach.
        self.dry.retain(|it| !is_on_edge(limit, it.0));
        if self.dry.iter().any(|it| it.1) {
            self.dry.retain(|it| it.1);
        }
        let Some(pieces) = clipped::cut(&self.coastlines, limit) else {
            return (known, None);
        };
        self.coastlines = pieces;
        if !clipped::is_unbroken(&self.coastlines, limit) {
            return (known, Some(limit));
        }
        if self.dry.len() < FEWEST_WITNESSES {
            self.dry.clear();
        }
        (limit, Some(limit))
    }

    /// The land inside the known box, and the ground that suits the rest.
    fn into_land(
        self,
        dataset: &Dataset,
        (known, clip): (Bounds, Option<Bounds>),
        notices: &mut Notices,
    ) -> (Vec<Ring>, Ground) {
        let (has_sea, has_land) = (!self.sea.is_empty(), !self.land.is_empty());
        let unused_land = self
            .land
            .iter()
            .map(|(source, _)| source)
            .filter(|_| has_sea);
        let unused_lines = self
            .coastlines
            .iter()
            .map(|(source, _)| source)
            .filter(|_| has_sea || has_land);
        for &source in unused_land.chain(unused_lines) {
            notices.add(reasons::SHORE_UNUSED, || {
                Sample::new(dataset.describe(source), None)
            });
        }
        let united = |areas: Vec<(SourceId, Vec<Ring>)>| {
            clip_area(
                union(areas.into_iter().flat_map(|(_, rings)| rings).collect()),
                known,
            )
        };
        let land = if has_sea {
            [outline(known)]
                .into_iter()
                .chain(united(self.sea).into_iter().map(reversed))
                .collect()
        } else if has_land {
            return (united(self.land), Ground::Sea);
        } else {
            let dry = Probes::new(self.dry.iter().map(|it| it.0).collect());
            let mut coast = coastline::land(self.coastlines, known, clip, &dry);
            let of_ends = [reasons::COASTLINE_GAP, reasons::COASTLINE_END].map(|it| it.name());
            (coast.findings)
                .retain(|it| holds(dataset.bounds(), it.2) || !of_ends.contains(&it.0.name()));
            for (reason, source, point) in coast.findings {
                notices.add(reason, || {
                    Sample::new(
                        dataset.describe(source),
                        Some(dataset.grid().degrees(point)),
                    )
                });
            }
            if coast.islands_only {
                return (clip_area(coast.land, known), Ground::Sea);
            }
            clip_area(coast.land, known)
        };
        let dry: f64 = land.iter().map(|ring| signed_area(ring)).sum();
        (
            land,
            if 2.0 * dry < signed_area(&outline(known)) {
                Ground::Sea
            } else {
                Ground::Land
            },
        )
    }
}

/// The finest parcels round the data, so that none of them shows a shore that the data lacks.
fn known_box(dataset: &Dataset) -> Bounds {
    let (data, limit) = (dataset.data_bounds(), dataset.bounds());
    let down = |value: i32, least: i32| (value / Grid::UNITS * Grid::UNITS).max(least);
    let up = |value: i32, most: i32| ((value / Grid::UNITS + 1) * Grid::UNITS).min(most);
    Bounds {
        min: Point {
            x: down(data.min.x, limit.min.x),
            y: down(data.min.y, limit.min.y),
        },
        max: Point {
            x: up(data.max.x, limit.max.x),
            y: up(data.max.y, limit.max.y),
        },
    }
}
