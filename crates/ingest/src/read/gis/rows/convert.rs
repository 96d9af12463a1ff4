//! Turns a chunk of rows into features and centre lines: classifies, then reprojects what is kept.

use super::gaps::Content;
use super::plan::Plan;
use crate::model::extent::Window;
use crate::model::passage::Doubt;
use crate::model::reasons::NO_EXTENT;
use crate::model::row_reasons::{BAD_ROW, NO_GEOMETRY, OPEN_RING, TAGS_DAMAGED, UNMATCHED};
use crate::profile::{Form, Match};
use crate::read::collector::Harvest;
use crate::read::gis::geometry::figure::{Coordinate, Figure, Role};
use crate::read::gis::geometry::rings;
use crate::read::gis::roads::topology::{Lines, Turns};
use crate::read::gis::schemas::built_in::Base;
use crate::read::gis::tables::chunk::Chunk;
use crate::read::gis::tables::record::Record;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::{
    BuiltIn, Feature, Geometry, Polygon, Position, Reason, Result, Sample, Shape, SourceId,
};

/// What became of some rows.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) rows: u64,
    /// Rows that a rule matched, `skip` included.
    pub(crate) matched: u64,
    /// Rows that are readable but match no rule, by [`Shape`].
    pub(crate) unmatched: [u64; 3],
    /// Rows whose coordinates were turned into positions, and those whose coordinates are not on Earth.
    pub(crate) placed: u64,
    pub(crate) off_earth: u64,
    pub(crate) first_off_earth: Option<(u64, Coordinate)>,
    /// Whether some coordinate is beyond the range of degrees, and whether some has a fraction.
    pub(crate) beyond_degrees: bool,
    pub(crate) fractional: bool,
    /// The first row whose `oneway` is a bare `F` or `T`, and whether any is `B`.
    pub(crate) first_letter: Option<u64>,
    pub(crate) has_both_letter: bool,
    /// The first row that cannot be used, and why.
    pub(crate) first_bad: Option<(u64, String)>,
    pub(crate) content: Content,
}

impl Tally {
    pub(crate) fn add(&mut self, later: Self) {
        self.rows += later.rows;
        self.matched += later.matched;
        self.unmatched
            .iter_mut()
            .zip(later.unmatched)
            .for_each(|(count, more)| *count += more);
        self.placed += later.placed;
        self.off_earth += later.off_earth;
        self.first_off_earth = self.first_off_earth.or(later.first_off_earth);
        self.beyond_degrees |= later.beyond_degrees;
        self.fractional |= later.fractional;
        self.first_letter = self.first_letter.or(later.first_letter);
        self.has_both_letter |= later.has_both_letter;
        self.first_bad = self.first_bad.take().or(later.first_bad);
        self.content.add(later.content);
    }
}

/// What one chunk gave.
pub(crate) struct Yield {
    pub(crate) harvest: Harvest,
    pub(crate) lines: Lines,
    pub(crate) turns: Turns,
    pub(crate) tally: Tally,
    pub(crate) progress: f64,
}

pub(crate) struct Converter<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) found: Yield,
    /// The number of the row at hand.
    pub(crate) row: u64,
    pub(crate) line: Vec<Position>,
}

impl<'a> Converter<'a> {
    pub(crate) fn run(
        plan: &'a Plan,
        clip: Option<Window>,
        record: &mut Record,
        chunk: &Chunk,
    ) -> Result<Yield> {
        let (lines, turns, tally) = Default::default();
        let found = Yield {
            harvest: Harvest::new(clip),
            lines,
            turns,
            tally,
            progress: chunk.progress,
        };
        let mut converter = Self {
            plan,
            found,
            row: 0,
            line: Vec::new(),
        };
        for row in chunk.rows() {
            converter.row = row.number;
            converter.found.tally.rows += 1;
            match plan
                .layer
                .decode(row, &plan.selection, record)?
                .and_then(|()| converter.convert(record))
            {
                Ok(()) => {}
                Err(Flaw::Void(reason)) => converter.note(reason),
                Err(Flaw::Bad(cause)) => {
                    converter.found.harvest.notices.add(BAD_ROW, || {
                        Sample::new(
                            format!("{} row {}: {cause}", plan.layer.title(), row.number),
                            None,
                        )
                    });
                    converter
                        .found
                        .tally
                        .first_bad
                        .get_or_insert((row.number, cause));
                }
                Err(Flaw::Fatal(cause)) => {
                    return Err(plan.layer.fault(format!("row {}: {cause}", row.number)));
                }
            }
        }
        Ok(converter.found)
    }

    pub(crate) fn source(&self) -> SourceId {
        SourceId::Row {
            layer: self.plan.number,
            row: self.row,
        }
    }

    pub(crate) fn note(&mut self, reason: Reason) {
        self.found.harvest.notices.add(reason, || {
            Sample::new(
                format!("{} row {}", self.plan.layer.title(), self.row),
                None,
            )
        });
    }

    pub(crate) fn note_doubts(&mut self, doubts: &[Doubt]) {
        for doubt in doubts {
            self.found.harvest.notices.add(doubt.reason(), || {
                let row = format!("{} row {}", self.plan.layer.title(), self.row);
                Sample::new(
                    doubt.about(row),
                    self.line.first().map(|start| start.degrees()),
                )
            });
        }
    }

    fn convert(&mut self, record: &mut Record) -> Decoded {
        let Some((first, _)) = record.figure.parts().next() else {
            self.found
                .tally
                .first_bad
                .get_or_insert_with(|| (self.row, "it has no geometry".into()));
            return Err(Flaw::Void(NO_GEOMETRY));
        };
        if !self.plan.tidy(&mut record.values)? {
            self.note(TAGS_DAMAGED);
        }
        if let Some(columns) = &self.plan.roads.overture {
            columns.describe_railway(&mut record.values);
        }
        let tally = &mut self.found.tally;
        match self
            .plan
            .lettered_one_way
            .and_then(|slot| record.values.get(slot))
        {
            Some("F" | "T" | "f" | "t") => drop(tally.first_letter.get_or_insert(self.row)),
            Some("B" | "b") => tally.has_both_letter = true,
            _ => {}
        }
        let mut matched = false;
        for (shape, form) in [
            (Shape::Point, Form::Point),
            (Shape::Line, Form::Line),
            (Shape::Area, Form::Area),
        ] {
            if record.figure.parts().any(|(role, _)| role.shape() == shape) {
                matched |= self.convert_shape(record, shape, form)?;
            }
        }
        if !matched {
            self.found.tally.unmatched[first.shape() as usize] += 1;
            return Err(Flaw::Void(UNMATCHED));
        }
        self.found.tally.matched += 1;
        record
            .mended
            .into_iter()
            .for_each(|reason| self.note(reason));
        Ok(())
    }

    /// Converts the parts of one shape, and says whether a rule matched.
    fn convert_shape(&mut self, record: &mut Record, shape: Shape, form: Form) -> Decoded<bool> {
        let (classifier, values) = (&self.plan.classifier, self.plan.rule_values(&record.values));
        let (mut matched, mut road, mut geometries) = (false, None, None);
        let mut label = None;
        for found in classifier.classify(&values, form) {
            matched = true;
            match found {
                Match::Skip => {}
                Match::Road(reading) => {
                    let direction = reading.road.traits.direction;
                    road =
                        road.or_else(|| Some((reading, classifier.road_text(&values, direction))))
                }
                Match::Feature { class, max_level } => {
                    label = label.or(Some(class));
                    if geometries.is_none() {
                        geometries = Some(self.geometries(&record.figure, shape)?);
                    }
                    for geometry in geometries.iter().flatten() {
                        // An area's name belongs to its label, not to its border.
                        let name = if class.is_border() && shape == Shape::Area {
                            Default::default()
                        } else {
                            classifier.name(&values)
                        };
                        self.found.tally.content.add_feature(class, &name);
                        let importance = classifier.importance(&values);
                        self.found.harvest.add(Feature {
                            max_level,
                            importance,
                            name,
                            ..Feature::new(self.source(), class, geometry.clone())
                        });
                    }
                }
            }
        }
        let has_tags = self.plan.base == Some(Base::BuiltIn(BuiltIn::Osm));
        if !matched && has_tags && shape == Shape::Point {
            matched = self.add_spots(&record.figure, classifier.spot(&values))?;
        }
        matched |= self.list_shape((&record.figure, shape), (&values, label), geometries)?;
        if let Some((reading, text)) = road {
            self.list_sides(&record.figure, classifier.lister.sides(&values).collect())?;
            self.add_road(record, &reading, &text)?;
        }
        Ok(matched)
    }

    /// Reprojects a part into [`Self::line`], without repeated positions.
    pub(crate) fn project(&mut self, coordinates: &[Coordinate]) -> Decoded {
        // A point beyond 180 degrees is likelier a mistake than a way to write the western hemisphere.
        let wraps = self.plan.has_crs || coordinates.len() > 1;
        self.line.clear();
        for &coordinate in coordinates {
            let position = self
                .plan
                .projector
                .degrees(coordinate)
                .and_then(|[lon, lat]| {
                    let wrapped = || {
                        Position::from_degrees(lon - 360.0_f64.copysign(lon), lat)
                            .filter(|_| wraps && lon.abs() <= 360.0)
                    };
                    Position::from_degrees(lon, lat).or_else(wrapped)
                });
            let Some(position) = position else {
                self.found.tally.off_earth += 1;
                self.found
                    .tally
                    .first_off_earth
                    .get_or_insert((self.row, coordinate));
                return Err(Flaw::Bad(format!(
                    "({}, {}) is not on Earth",
                    coordinate[0], coordinate[1]
                )));
            };
            if self.line.last() != Some(&position) {
                self.line.push(position);
            }
        }
        let tally = &mut self.found.tally;
        tally.placed += 1;
        if let Some(&[x, y]) = coordinates.first() {
            tally.beyond_degrees |= x.abs() > 180.0 || y.abs() > 90.0;
            tally.fractional |= x.fract() != 0.0;
        }
        Ok(())
    }

    /// One geometry, or one for each point.
    pub(super) fn geometries(
        &mut self,
        figure: &Figure,
        shape: Shape,
    ) -> Decoded<Vec<Geometry<Position>>> {
        let (mut points, mut lines, mut loose_rings) = (Vec::new(), Vec::new(), Vec::new());
        let (mut areas, mut has_shell): (Vec<Polygon<Position>>, _) = (Vec::new(), false);
        for (role, coordinates) in figure.parts().filter(|(role, _)| role.shape() == shape) {
            self.project(coordinates)?;
            if shape == Shape::Area && self.line.len() > 2 && self.line.first() != self.line.last()
            {
                self.line.push(self.line[0]);
                self.note(OPEN_RING);
            }
            let is_whole = self.line.len() >= [1, 2, 4][shape as usize];
            has_shell = if role == Role::Shell {
                is_whole
            } else {
                has_shell
            };
            match role {
                _ if !is_whole => self.note(NO_EXTENT),
                Role::Points => points.extend(self.line.iter().copied().map(Geometry::Point)),
                Role::Line => lines.push(self.line.clone()),
                Role::Ring => loose_rings.push(self.line.clone()),
                Role::Shell => areas.push(Polygon {
                    shell: self.line.clone(),
                    holes: Vec::new(),
                }),
                Role::Hole => areas
                    .last_mut()
                    .filter(|_| has_shell)
                    .into_iter()
                    .for_each(|area| area.holes.push(self.line.clone())),
            }
        }
        areas.extend(rings::nest(loose_rings));
        points.extend((!lines.is_empty()).then_some(Geometry::Lines(lines)));
        points.extend((!areas.is_empty()).then_some(Geometry::Areas(areas)));
        Ok(points)
    }
}
