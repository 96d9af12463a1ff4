//! Where every source's reader puts what it finds.

use super::listings::Listings;
use super::main_parts::{self, Part};
use super::middle::middle;
use crate::model::extent::{Course, Hull, Window, close_over_pole};
use crate::model::reasons::{MINOR_PART, NO_EXTENT, OUTSIDE_CLIP};
use crate::network::{RoadMap, Roads};
use crate::work::memory::Needs;
use crate::work::paged::Pager;
use crate::work::spill::{Batch, Spill};
use crate::{
    Class, Feature, Geometry, Grid, GridSettings, Notices, Position, Resources, Result, Sample,
    Settings, Shape, SourceId, Statistics,
};

/// What one worker found in one batch of a source.
#[derive(Default)]
pub(crate) struct Harvest {
    pub clip: Option<Window>,
    features: Batch,
    extent: Hull,
    /// Points, lines and areas.
    counts: [u64; 3],
    outside: Vec<SourceId>,
    parts: Vec<Part>,
    /// For a reader that has not counted the features already.
    pub needs: Needs,
    pub roads: Roads,
    /// See [`RoadMap::crossings`].
    pub crossings: Vec<(SourceId, SourceId)>,
    pub notices: Notices,
    pub listings: Listings,
}

impl Harvest {
    /// An empty harvest; `clip` is the collector's.
    pub fn new(clip: Option<Window>) -> Self {
        Self {
            clip,
            listings: Listings {
                clip,
                ..Listings::default()
            },
            ..Self::default()
        }
    }

    /// Adds a feature, turning an area into its outline or middle if its class needs that.
    /// Rings must be closed.
    pub fn add(&mut self, mut feature: Feature<Position>) {
        let mut part = None;
        feature.geometry = match (feature.geometry, feature.class.shape()) {
            (Geometry::Areas(areas), Shape::Line) => Geometry::Lines(
                areas
                    .into_iter()
                    .flat_map(|area| [area.shell].into_iter().chain(area.holes))
                    .collect(),
            ),
            (Geometry::Areas(areas), Shape::Point) => match middle(&areas) {
                Some((position, side_metres)) => {
                    if feature.class == Class::Island {
                        feature.max_level = feature.max_level.min(island_level(side_metres));
                        feature.importance = side_metres as u32;
                    }
                    if matches!(feature.class, Class::Country | Class::State) {
                        part = Some((position, side_metres)).filter(|_| !feature.name.is_empty());
                    }
                    Geometry::Point(position)
                }
                None => Geometry::Areas(Vec::new()),
            },
            (Geometry::Areas(mut areas), Shape::Area) => {
                areas
                    .iter_mut()
                    .for_each(|area| close_over_pole(&mut area.shell));
                Geometry::Areas(areas)
            }
            (geometry, _) => geometry,
        };
        let mut inside = false;
        // Open sea has no frames.
        let is_filled = feature.class.shape() == Shape::Area && feature.class != Class::Sea;
        let mut note = |course: Course| {
            let mut keep = |window| {
                self.extent.add(window);
                match is_filled {
                    true => self.needs.coverage.add_box(window),
                    false => self.needs.coverage.add_line(course, window),
                }
                inside = true;
            };
            match self.clip {
                None => keep(course.window()),
                Some(clip) => clip.common(course.window()).for_each(keep),
            }
        };
        match &feature.geometry {
            Geometry::Point(position) => note(Course::of_line(&[*position])),
            Geometry::Lines(lines) => lines.iter().for_each(|line| note(Course::of_line(line))),
            Geometry::Areas(areas) => areas
                .iter()
                .for_each(|area| note(Course::of_ring(&area.shell))),
        }
        if inside && let Some((at, side_metres)) = part {
            self.parts.push(Part {
                label: feature,
                at,
                side_metres,
            });
        } else if inside {
            self.listings.add_label(&feature);
            self.counts[feature.class.shape() as usize] += 1;
            let size = self.features.size();
            self.features.push(0, &(feature.head(), &feature));
            let points = (self.features.size() - size) / size_of::<Position>();
            self.needs.add_feature(feature.class, points as u64);
        } else {
            // Of OpenStreetMap, an edition's cutting has only some that lie outside.
            if matches!(feature.source, SourceId::Row { .. }) {
                self.listings.add_neighbour(&feature);
            }
            self.outside.push(feature.source);
        }
    }
}

/// The coarsest default level on which an island of this size is a few pixels across.
fn island_level(side_metres: f64) -> i8 {
    let sides = [150.0, 600.0, 2_400.0, 9_600.0, 38_400.0];
    2 * sides.partition_point(|&side| side <= side_metres) as i8
}

/// Gathers the harvests of all sources. They must arrive in an order that only the data decides.
pub(crate) struct Collector {
    pub clip: Option<Window>,
    pub features: Spill,
    /// None for a disc without a search index.
    pub listings: Option<Spill>,
    pub extent: Hull,
    pub road_map: RoadMap,
    /// What all sources so far take in memory.
    pub needs: Needs,
    /// What the last [`Needs::check`] said.
    pub has_room_for_index: bool,
    grid: GridSettings,
    /// The names of the GIS layers that [`SourceId::Row`] counts.
    pub layers: Vec<String>,
    /// Readers count what they read, the restrictions among it, and what they skip.
    pub statistics: Statistics,
    /// The labels of countries and states, which wait until all parts are known.
    parts: Vec<Part>,
}

impl Collector {
    pub fn new(settings: &Settings, clip: Option<Window>, resources: &Resources) -> Self {
        let (pager, mut needs) = (Pager::new(resources), Needs::default());
        needs.search = settings.search.is_wanted().then(Default::default);
        Self {
            clip,
            features: resources.spill(),
            listings: settings.search.is_wanted().then(|| resources.spill()),
            extent: Hull::default(),
            road_map: RoadMap::new(&pager),
            needs,
            has_room_for_index: false,
            grid: settings.grid.clone(),
            layers: Vec::new(),
            statistics: Statistics::default(),
            parts: Vec::new(),
        }
    }

    pub fn take(&mut self, harvest: Harvest) -> Result<()> {
        let statistics = &mut self.statistics;
        statistics.points += harvest.counts[Shape::Point as usize];
        statistics.lines += harvest.counts[Shape::Line as usize];
        statistics.areas += harvest.counts[Shape::Area as usize];
        statistics.notices.merge(harvest.notices);
        let reason = if self.clip.is_some() {
            OUTSIDE_CLIP
        } else {
            NO_EXTENT
        };
        for source in harvest.outside {
            statistics
                .notices
                .add(reason, || Sample::new(source.describe(&self.layers), None));
        }
        self.extent.merge(&harvest.extent);
        self.road_map.crossings.extend(harvest.crossings);
        self.road_map.roads.append(&harvest.roads)?;
        self.parts.extend(harvest.parts);
        if let (Some(listings), Some(needs)) = (&mut self.listings, &mut self.needs.search) {
            needs.add(&harvest.listings.needs);
            needs.add_packed(harvest.listings.batch.size());
            listings.push(harvest.listings.batch)?;
        }
        self.features.push(harvest.features)
    }

    /// Counts more that stays in memory, and says whether all may still fit the budget. If not, the
    /// rest is only counted, so that the refusal can name the size needed.
    pub fn admits(&mut self, more: &Needs, resources: &Resources) -> Result<bool> {
        self.needs.add(more);
        self.road_map.pager().check()?;
        Ok(self.needs.may_fit(resources, self.road_map.pager()))
    }

    /// Refuses a budget that is too small for all that was counted.
    pub fn check_budget(&mut self, resources: &Resources) -> Result<()> {
        // Roads may yet widen the extent, but that only makes the parcels larger and fewer.
        let grid = (self.extent.window()).and_then(|it| Grid::choose(&self.grid, it).ok());
        let parcel = grid.map_or(self.grid.parcel(), |it| [it.parcel_height, it.parcel_width]);
        self.has_room_for_index = self.needs.check(parcel, resources, self.road_map.pager())?;
        Ok(())
    }

    /// Adds what had to wait for the last source.
    pub fn finish(&mut self) -> Result<()> {
        let (labelled, minor) = main_parts::choose(std::mem::take(&mut self.parts));
        for Part { label, at, .. } in minor {
            let sample = || Sample::new(label.source.describe(&self.layers), Some(at.degrees()));
            self.statistics.notices.add(MINOR_PART, sample);
        }
        // The largest come first, so that they win among labels of equal weight.
        let mut harvest = Harvest::new(self.clip);
        labelled
            .into_iter()
            .for_each(|part| harvest.add(part.label));
        self.take(harvest)
    }
}
