//! Lays a route's links out on the map: their shape, their names and the roads that they pass.

use kiwic_emit::Result;
use kiwic_emit::frames::TrafficSide;

use super::effort::Effort;
use super::graph::Graph;
use super::ground::{self, Degrees};
use super::lattice::{Point, UNITS};
use super::road::Road;
use super::search::Run;
use super::streets::{Streets, Stretch};

/// A part of a map link shorter than this is the remainder of a division, not a piece of road.
const NOTHING_M: f64 = 1e-4;
/// Within this, the branches of a fork may still be rounded to one line.
const STUB_M: f64 = 4.0;

/// A route on the map.
#[derive(Default)]
pub(super) struct Drive {
    pub points: Vec<Degrees>,
    /// At least one.
    pub legs: Vec<Leg>,
    pub traffic: Option<TrafficSide>,
}

/// The driven part of one map link.
#[derive(Default)]
pub(super) struct Leg {
    /// The index of its first point, which is also the last point of the leg before it.
    pub first_point: usize,
    pub metres: f64,
    pub seconds: f64,
    pub road: Road,
    /// The other roads by which a car could leave its start.
    pub branches: Vec<Branch>,
    /// It goes back along the leg before it.
    pub turns_back: bool,
    /// It starts at a roundabout, which may be a mini roundabout.
    pub at_roundabout: bool,
    /// On a roundabout, the exits along it that are closed to cars.
    pub closed_exits: u32,
    /// At a mini roundabout, the bearings of the roads that are closed to cars.
    pub closed_arms: Vec<f64>,
}

/// A road that is not taken.
pub(super) struct Branch {
    pub bearing: f64,
    pub class: u8,
    pub ramp: bool,
    pub roundabout: bool,
    /// It has the name of the road that leads here.
    pub same_road: bool,
}

struct Tracer<'s, 'i> {
    streets: &'s mut Streets<'i>,
    drive: Drive,
    last: Option<Stretch>,
    /// Metres and seconds of links too short to draw, which the next leg takes on.
    owed: [f64; 2],
    at_roundabout: bool,
}

/// `start` is where the first run's link begins.
pub(super) fn trace(
    graph: &mut Graph,
    streets: &mut Streets,
    runs: &[Run],
    start: Point,
) -> Result<Drive> {
    let mut tracer = Tracer {
        streets,
        drive: Drive::default(),
        last: None,
        owed: [0.0; 2],
        at_roundabout: false,
    };
    let mut at = start;
    let mut resting = None;
    for run in runs {
        let ids = run.link.ids.first..=run.link.ids.last;
        let mut stretches = match run.backward {
            true => tracer.streets.follow(ids.rev(), true, at)?,
            false => tracer.streets.follow(ids, false, at)?,
        };
        if stretches.is_empty() {
            let head = graph.position(run.head)?.filter(|_| run.link.metres > 0);
            let head = head.map_or(at, |position| tracer.streets.lattice.point(position));
            stretches.push(Stretch::straight(&run.link, [at, head]));
        }
        at = stretches.last().map_or(at, Stretch::end);
        let place = tracer.add_run(run, stretches)?;
        resting = resting.or(place);
    }
    Ok(tracer.finish(resting))
}

impl Tracer<'_, '_> {
    /// Returns the place and the road where the run is joined.
    fn add_run(&mut self, run: &Run, stretches: Vec<Stretch>) -> Result<Option<(Degrees, Road)>> {
        let lattice = self.streets.lattice;
        let lines: Vec<Vec<Degrees>> = stretches
            .iter()
            .map(|stretch| stretch.line(&lattice).collect())
            .collect();
        let whole: f64 = lines.iter().map(|line| ground::length(line)).sum();
        let [from, to] = run.span.map(|share| share * whole);
        let amounts = |effort: Effort| {
            [
                f64::from(effort.metres),
                f64::from(effort.deciseconds) / 10.0,
            ]
        };
        let (link, turn) = (amounts(Effort::of_link(&run.link)), amounts(run.turn));
        self.owed = [0, 1].map(|unit| self.owed[unit] + turn[unit]);
        self.at_roundabout |= run.at_roundabout;
        let mut rest = link.map(|amount| amount * (run.span[1] - run.span[0]));
        let (mut behind, mut joined) = (0.0, None);
        for (stretch, line) in stretches.into_iter().zip(lines) {
            let part = cut(&line, from - behind, to - behind);
            behind += ground::length(&line);
            if joined.is_none() && behind >= from {
                joined = Some((part[0], stretch.road()));
            }
            let length = ground::length(&part);
            if length > NOTHING_M {
                let share = link.map(|amount| amount * length / whole);
                rest = [0, 1].map(|unit| rest[unit] - share[unit]);
                self.add_leg(stretch, &part, share)?;
            }
        }
        self.owed = [0, 1].map(|unit| self.owed[unit] + rest[unit]);
        Ok(joined)
    }

    fn add_leg(
        &mut self,
        stretch: Stretch,
        line: &[Degrees],
        [metres, seconds]: [f64; 2],
    ) -> Result<()> {
        let before = self.last.replace(stretch.clone());
        let branches = before
            .as_ref()
            .map(|before| self.branches(before, &stretch))
            .transpose()?;
        let closed_exits = match stretch.link.road.roundabout {
            true => self.streets.closed_exits(&stretch)?,
            false => 0,
        };
        let is_on_ring = before
            .iter()
            .chain([&stretch])
            .any(|it| it.link.road.roundabout);
        let closed_arms = match self.at_roundabout && !is_on_ring {
            true => self.streets.closed_arms(stretch.start())?,
            false => Vec::new(),
        };
        let owed = std::mem::take(&mut self.owed);
        self.drive.legs.push(Leg {
            first_point: self.drive.points.len().saturating_sub(1),
            metres: metres + owed[0],
            seconds: seconds + owed[1],
            road: stretch.road(),
            branches: branches.unwrap_or_default(),
            turns_back: before.as_ref().is_some_and(|before| {
                before.link.id == stretch.link.id
                    || before.start() == stretch.end() && before.link.doubles(&stretch.link)
            }),
            at_roundabout: std::mem::take(&mut self.at_roundabout),
            closed_exits,
            closed_arms,
        });
        self.drive
            .points
            .extend(&line[usize::from(before.is_some())..]);
        Ok(())
    }

    fn branches(&mut self, before: &Stretch, taken: &Stretch) -> Result<Vec<Branch>> {
        let mut seen = vec![before.clone(), taken.clone()];
        let mut branches = Vec::new();
        for exit in self.streets.exits(taken.start())? {
            // Two roads look like one where the edge of a parcel cuts both just after they part.
            let is_stub = exit.end().iter().any(|units| units % UNITS == 0)
                && exit.link.metres(&self.streets.lattice) < STUB_M;
            let is_same = |seen: &Stretch| {
                seen.link.doubles(&exit.link)
                    && (!is_stub || seen.link.road.name == exit.link.road.name)
            };
            let is_new = !seen.iter().any(is_same);
            if is_new && let Some(bearing) = self.streets.bearing(&exit)? {
                let road = &exit.link.road;
                let same_road = road.continues(&before.link.road);
                branches.push(Branch {
                    bearing,
                    class: road.class,
                    ramp: road.ramp,
                    roundabout: road.roundabout,
                    same_road,
                });
                seen.push(exit);
            }
        }
        Ok(branches)
    }

    /// A route of no length is one leg that stays at `resting`.
    fn finish(mut self, resting: Option<(Degrees, Road)>) -> Drive {
        if self.drive.legs.is_empty() {
            let (position, road) = resting.unwrap_or_default();
            self.drive.points = vec![position; 2];
            self.drive.legs.push(Leg {
                road,
                ..Leg::default()
            });
        }
        if let Some(last) = self.drive.legs.last_mut() {
            last.metres += self.owed[0];
            last.seconds += self.owed[1];
        }
        self.drive
    }
}

/// The part of a line between two distances from its start; one point if there is none.
fn cut(line: &[Degrees], from: f64, to: f64) -> Vec<Degrees> {
    let mut part = Vec::new();
    let mut behind = 0.0;
    for pair in line.windows(2) {
        let length = ground::distance(pair[0], pair[1]);
        let point_at = |distance: f64| match (distance - behind) / length {
            share if share >= 1.0 => pair[1],
            share if share > 0.0 => [
                ground::signed(pair[0][0] + share * ground::signed(pair[1][0] - pair[0][0])),
                pair[0][1] + share * (pair[1][1] - pair[0][1]),
            ],
            _ => pair[0],
        };
        if part.is_empty() && behind + length > from + NOTHING_M {
            part.push(point_at(from));
        }
        if !part.is_empty() && to > behind + NOTHING_M {
            part.push(point_at(to));
        }
        behind += length;
    }
    if part.is_empty() {
        part.extend(line.last());
    }
    part
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_keeps_the_corners_between_its_two_ends() {
        let line = [[0.0, 0.0], [0.001, 0.0], [0.001, 0.001]];
        let lengths = |from, to| {
            cut(&line, from, to)
                .windows(2)
                .map(|pair| ground::length(pair).round())
                .collect::<Vec<_>>()
        };
        assert_eq!(lengths(100.0, 150.0), [11.0, 39.0]);
        assert_eq!(cut(&line, -5.0, 999.0), line);
        assert_eq!(cut(&line, 500.0, 999.0), [line[2]]);
        assert_eq!(cut(&line, -9.0, -5.0), [line[0]]);
    }

    #[test]
    fn a_shared_route_number_continues_a_road_unless_the_names_differ() {
        let road = |name: &str, number: &str| Road {
            name: name.into(),
            route_number: number.into(),
            ..Road::default()
        };
        assert!(road("", "E35").continues(&road("Sole", "A1; E35")));
        assert!(!road("Via Emilia", "SS9").continues(&road("Corso Lodi", "SS9")));
        assert!(!road("", "").continues(&road("", "")));
    }
}
