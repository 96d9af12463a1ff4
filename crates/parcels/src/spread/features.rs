//! Spreads background lines and areas, places and points of interest.

use kiwic_ingest::{
    Class, Feature, Geometry, PackedFeature, Point, Polygon, Reason, Sample, Shape,
};

use super::share::Share;
use super::{Spread, generalised};
use crate::content::{Area, Line, Piece};
use crate::labels::{Candidate, Subject};
use crate::level::Level;
use crate::reasons;
use crate::shape::crossing::Contact;
use crate::shape::cut::{clip_area, clip_line};
use crate::shape::inner_point::inner_point;
use crate::shape::repair::area_of;
use crate::shape::simplify::simplify_line;
use crate::shape::{Ring, bounds_of, holds, signed_area};

/// An area's name may be this many times as long as the side of a square of its size.
const AREA_ROOM: f64 = 2.0;
/// Above this level of the default grid, a country's name goes before its capital's.
const COARSEST_WITH_CAPITALS_FIRST: i8 = 8;

impl<'a> Spread<'a> {
    pub(crate) fn feature(&mut self, packed: PackedFeature) -> kiwic_ingest::Result<()> {
        let PackedFeature { class, glance, .. } = packed;
        let is_plain_area = class.shape() == Shape::Area && glance.names == 0;
        let share = Share::of(self.tiler, (glance.max_level, is_plain_area), || {
            packed.bounds()
        });
        // The names of borders and railways are no labels that a driver looks for.
        let is_labelled = class.shape() != Shape::Line
            || matches!(class, Class::River | Class::Stream | Class::Canal);
        if share.is_empty() && !class.is_shore() {
            if is_labelled && !glance.is_ascii {
                self.names
                    .add(packed.name()?.borrowed(), &self.tiler.settings.text);
            } else if is_labelled {
                self.names.add_ascii(glance.names);
            }
            return Ok(());
        }
        let mut feature = packed.unpack()?;
        if !is_labelled {
            feature.name = Default::default();
        }
        self.names
            .add(feature.name.borrowed(), &self.tiler.settings.text);
        match std::mem::replace(&mut feature.geometry, Geometry::Lines(Vec::new())) {
            Geometry::Point(at) => self.point(&feature, at, share),
            Geometry::Lines(lines) => lines
                .into_iter()
                .for_each(|line| self.polyline(&feature, line, share)),
            Geometry::Areas(polygons) => self.polygons(&feature, polygons, share),
        }
        Ok(())
    }

    fn levels_of(&self, feature: &Feature) -> impl Iterator<Item = &'a Level> + use<'a> {
        let max_level = feature.max_level;
        self.tiler
            .levels
            .iter()
            .filter(move |level| level.shows(max_level))
    }

    fn notice(&mut self, reason: Reason, feature: &Feature, at: Option<Point>, share: Share) {
        if !share.is_home {
            return;
        }
        let dataset = self.tiler.dataset;
        let sample = || {
            Sample::new(
                dataset.describe(feature.source),
                at.map(|at| dataset.grid().degrees(at)),
            )
        };
        self.statistics.notices.add(reason, sample);
    }

    fn point(&mut self, feature: &Feature, at: Point, share: Share) {
        let subject = Subject::Point(feature.class);
        if !holds(self.tiler.dataset.bounds(), at) {
            return;
        }
        if feature.name.is_empty() && !subject.has_symbol() {
            return self.notice(reasons::NAMELESS_PLACE, feature, Some(at), share);
        }
        self.upright_labels(feature, subject, at, None);
    }

    /// Offers a label on each level. `room` is in units of the finest.
    fn upright_labels(
        &mut self,
        feature: &Feature,
        subject: Subject,
        at: Point,
        room: Option<f64>,
    ) {
        let aspect = self.tiler.aspect(at);
        for level in self.levels_of(feature) {
            let subject = match subject {
                Subject::Point(Class::Capital) if !level.shows(COARSEST_WITH_CAPITALS_FIRST) => {
                    Subject::Point(Class::City)
                }
                _ => subject,
            };
            let room = room.map(|room| (room / level.unit()) as u32);
            let weight = feature.importance.max(room.unwrap_or(0));
            let (name, at, room) = (
                feature.name.borrowed(),
                level.place(at),
                room.unwrap_or(u32::MAX),
            );
            self.label(
                level,
                Candidate {
                    subject,
                    name,
                    at,
                    degrees: None,
                    room,
                    weight,
                },
                aspect,
            );
        }
    }

    fn polyline(&mut self, feature: &Feature, mut line: Vec<Point>, share: Share) {
        let class = feature.class;
        line.dedup();
        if line.len() < 2 {
            return self.notice(
                reasons::COLLAPSED_SHAPE,
                feature,
                line.first().copied(),
                share,
            );
        }
        if class == Class::Coastline {
            return self.shore.coastlines.push((feature.source, line));
        }
        for line in clip_line(line, self.tiler.dataset.bounds()) {
            for level in self.levels_of(feature).filter(|level| share.has(level)) {
                let mut line = level.place_line(&line);
                if !level.is_finest() {
                    simplify_line(&mut line, level.tolerance);
                }
                if !feature.name.is_empty() {
                    self.labels_along(
                        level,
                        line.clone(),
                        Subject::Line(class),
                        feature.name.borrowed(),
                    );
                }
                let is_detail = feature.max_level < 0;
                self.line(level, line, &|points| {
                    Piece::Line(Line {
                        class,
                        is_detail,
                        points,
                    })
                });
            }
        }
    }

    fn polygons(&mut self, feature: &Feature, polygons: Vec<Polygon>, share: Share) {
        let mut worst = (Contact::None, None);
        let mut largest = (0.0, None);
        for polygon in polygons {
            let start = polygon.shell.first().copied();
            let (rings, contact) = area_of(polygon);
            worst = worst.max((contact, start));
            if rings.is_empty() {
                self.notice(reasons::COLLAPSED_SHAPE, feature, start, share);
            }
            let rings = clip_area(rings, self.tiler.dataset.bounds());
            let size: f64 = rings.iter().map(|ring| signed_area(ring)).sum();
            if size <= 0.0 {
                continue;
            }
            if !feature.name.is_empty() && size > largest.0 {
                largest = (size, inner_point(&rings));
            }
            match feature.class {
                Class::Sea => self.shore.sea.push((feature.source, rings)),
                Class::Land => self.shore.land.push((feature.source, rings)),
                _ => self.area(feature, &rings, size, share),
            }
        }
        match worst {
            (Contact::None, _) => {}
            (Contact::Touching, at) => self.notice(reasons::TOUCHING_POLYGON, feature, at, share),
            (Contact::Crossing, at) => self.notice(reasons::INVALID_POLYGON, feature, at, share),
        }
        if let (size, Some(at)) = largest {
            let room = AREA_ROOM * (size * self.tiler.aspect(at)).sqrt();
            self.upright_labels(feature, Subject::Area(feature.class), at, Some(room));
        }
    }

    fn area(&mut self, feature: &Feature, rings: &[Ring], finest_size: f64, share: Share) {
        let class = feature.class;
        for level in self
            .levels_of(feature)
            .filter(|level| share.counts(level) || share.has(level))
        {
            let size = finest_size / (level.unit() * level.unit());
            let rings = if level.shows_area(finest_size) {
                generalised(rings, level, self.tiler.dataset.bounds(), 1.0)
            } else {
                Vec::new()
            };
            match bounds_of(rings.iter().flatten()) {
                Some(bounds) => {
                    let piece = |rings| {
                        Piece::Area(Area {
                            class,
                            size: size as u64,
                            rings,
                        })
                    };
                    self.area_in(level, level.groups_round(bounds), rings, &piece);
                }
                None => {
                    self.statistics.level(level.number()).small_areas +=
                        u64::from(share.counts(level))
                }
            }
        }
    }
}
