//! Gathers what goes into the search index, apart from the map: none of it widens the grid.

use super::along::along;
use super::middle::middle;
use super::number_ranges::parts_inside;
use crate::model::extent::Window;
use crate::model::listing::{Address, Listed, Listing, Place, Zone};
use crate::model::outline::Outline;
use crate::model::reach::Reach;
use crate::work::index_needs::IndexNeeds;
use crate::work::spill::{Batch, Spill, codec};
use crate::{Class, Feature, Geometry, Polygon, Position, Resources, Result, SourceId};

/// Up to so many corners, an outline is a building's, whose mean corner is as good as any point.
const FEW_CORNERS: usize = 16;

/// What one worker found.
#[derive(Default)]
pub(crate) struct Listings {
    pub clip: Option<Window>,
    pub batch: Batch,
    pub needs: IndexNeeds,
}

impl Listings {
    pub fn add(&mut self, source: SourceId, at: Position, subject: Listed) {
        let clip = self.clip;
        if let Listed::Range { line, .. } = &subject
            && Reach::of(line.iter().copied()).is_outside(clip)
        {
            return;
        }
        let listing = Listing {
            source,
            at,
            subject,
        };
        let is_inside = |at| !Reach::of([at]).is_outside(clip);
        keep(listing, is_inside, |kept| {
            self.needs.add_listing(&kept.subject);
            store(kept, &mut self.batch);
        });
    }

    /// Adds a feature of the map if it is the label of a town or a region.
    pub fn add_label(&mut self, feature: &Feature<Position>) {
        let (source, class, importance) = (feature.source, feature.class, feature.importance);
        let is_locality = (Class::Country..=Class::Island).contains(&class);
        if let (Geometry::Point(at), true) =
            (&feature.geometry, is_locality && !feature.name.is_empty())
        {
            let name = feature.name.clone();
            self.add(
                source,
                *at,
                Listed::Label {
                    name,
                    class,
                    importance,
                    is_clipped: false,
                },
            );
        }
    }

    /// The same for a point outside the clip area, if it is near enough to matter inside.
    pub fn add_neighbour(&mut self, feature: &Feature<Position>) {
        if let (Geometry::Point(at), Some(clip)) = (&feature.geometry, self.clip)
            && clip.surroundings().holds(*at)
        {
            self.add_label(feature);
        }
    }

    pub fn add_site(
        &mut self,
        source: SourceId,
        site: (Address, Option<Place>),
        geometry: &Geometry<Position>,
    ) {
        if let Some(at) = centre(geometry) {
            self.add(source, at, Listed::Site(site.0, site.1));
        }
    }

    pub fn add_boundary(&mut self, source: SourceId, zone: Zone, areas: Vec<Polygon<Position>>) {
        let corners = areas.iter().flat_map(|area| area.shell.iter().copied());
        if Reach::of(corners).is_outside(self.clip) {
            return;
        }
        let Some((at, _)) = middle(&areas) else {
            return;
        };
        let rings = areas
            .into_iter()
            .flat_map(|area| [area.shell].into_iter().chain(area.holes));
        let boundary = Listed::Boundary {
            zone,
            rings: rings.collect(),
            is_clipped: false,
        };
        self.add(source, at, boundary);
    }
}

/// Hands on what a clip area holds of a listing. A boundary whose middle is outside may still reach
/// into it, and so may a town.
fn keep(
    mut listing: Listing,
    is_inside: impl Fn(Position) -> bool,
    mut take: impl FnMut(&Listing),
) {
    let has_middle = is_inside(listing.at);
    match &mut listing.subject {
        Listed::Boundary { is_clipped, .. } | Listed::Label { is_clipped, .. } => {
            *is_clipped |= !has_middle
        }
        Listed::Range { line, .. } if !(has_middle && line.iter().all(|&at| is_inside(at))) => {
            let parts = parts_inside((listing.source, &listing.subject), is_inside);
            return parts.iter().for_each(take);
        }
        _ if !has_middle => return,
        _ => {}
    }
    take(&listing);
}

fn store(listing: &Listing, batch: &mut Batch) {
    batch.push_compact(0, &(listing.is_site(), listing));
}

/// The listings that lie in a clip polygon.
pub(crate) fn cut(listings: Spill, outline: &Outline, resources: &Resources) -> Result<Spill> {
    let mut kept = resources.spill();
    for batch in listings.finish()?.pieces() {
        let mut inside = Batch::default();
        for (_, bytes) in batch?.records() {
            let (_, listing): (bool, Listing) = codec::decode_compact(bytes)?;
            let is_inside = |at| outline.cut(Geometry::Point(at)).is_some();
            keep(listing, is_inside, |kept| store(kept, &mut inside));
        }
        kept.push(inside)?;
    }
    Ok(kept)
}

pub(crate) fn centre(geometry: &Geometry<Position>) -> Option<Position> {
    match geometry {
        Geometry::Point(at) => Some(*at),
        Geometry::Lines(lines) => along(lines.first()?, 0.5),
        Geometry::Areas(areas) => match &areas[..] {
            [Polygon { shell, .. }] if (2..=FEW_CORNERS).contains(&shell.len()) => {
                let (first, corners) = (shell[0], &shell[1..]);
                let count = corners.len() as i64;
                let east = corners.iter().map(|&at| first.east_to(at)).sum::<i64>() / count;
                let lat = corners.iter().map(|at| i64::from(at.lat)).sum::<i64>() / count;
                Some(Position::wrapped(i64::from(first.lon) + east, lat as i32))
            }
            _ => middle(areas).map(|(at, _)| at),
        },
    }
}
