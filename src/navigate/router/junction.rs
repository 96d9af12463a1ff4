//! Decides what a driver has to be told where one leg of a drive meets the next.

use kiwic_emit::frames::TrafficSide;
use kiwic_emit::frames::codes::RoadType;

use super::Maneuver;
use super::drive::{Branch, Drive, Leg};
use super::ground::{Degrees, bearing, length, signed};
use super::road::Road;

/// A turn of up to so many degrees is straight on, slight, or plain; any more is sharp.
const STRAIGHT: f64 = 20.0;
const SLIGHT: f64 = 50.0;
const PLAIN: f64 = 130.0;
/// A driver cannot tell to which side a lesser turn goes.
const DEAD_AHEAD: f64 = 5.0;

/// A road that leaves within this angle of the one taken could be mistaken for it.
const FORK: f64 = 40.0;

/// A driver takes junctions that are nearer to each other than this for one.
const SAME_JUNCTION_M: f64 = 3.0;

pub(super) struct Junction<'a> {
    before: &'a Road,
    leg: &'a Leg,
    /// The bearing on arrival.
    heading: f64,
    /// Degrees to the right.
    turn: f64,
    keeps_left: bool,
}

impl<'a> Junction<'a> {
    /// At the start of the leg with this index, which is not the first.
    pub fn at(drive: &'a Drive, index: usize) -> Self {
        let (earlier, later) = drive.legs.split_at(index);
        let (before, leg) = (&earlier[index - 1].road, &later[0]);
        let (behind, onward) = (
            &drive.points[..=leg.first_point],
            &drive.points[leg.first_point..],
        );
        let steps_to_junction = |other: &Leg| {
            (!other.branches.is_empty()).then(|| other.first_point.abs_diff(leg.first_point))
        };
        let back = sight(
            behind.iter().rev().copied(),
            earlier.iter().rev().find_map(steps_to_junction),
        );
        let ahead = sight(
            onward.iter().copied(),
            later[1..].iter().find_map(steps_to_junction),
        );
        let heading = back.map(|back| back + 180.0).or(ahead).unwrap_or(0.0);
        Self {
            before,
            leg,
            heading,
            turn: signed(ahead.unwrap_or(heading) - heading),
            keeps_left: drive.traffic == Some(TrafficSide::Left),
        }
    }

    fn turn_to(&self, branch: &Branch) -> f64 {
        signed(branch.bearing - self.heading)
    }

    /// The exits of a roundabout that a car passes right here: those on the kerb side.
    pub fn exits_passed(&self) -> u32 {
        let open = self.leg.branches.iter().filter(|it| !it.roundabout);
        let arms = (open.map(|it| it.bearing)).chain(self.leg.closed_arms.iter().copied());
        let is_passed = |arm: &f64| (signed(arm - self.heading) < self.turn) == self.keeps_left;
        arms.filter(is_passed).count() as u32
    }

    /// `None` where a driver would go on untold. `is_renamed` says whether the road has a new name.
    pub fn maneuver(&self, is_renamed: bool) -> Option<Maneuver> {
        let (before, road) = (self.before, &self.leg.road);
        let has_choice = !self.leg.branches.is_empty();
        match () {
            _ if self.leg.turns_back => Some(Maneuver::UTurn),
            _ if road.ferry => {
                let changes_line = is_renamed && before.is_named() || road.train != before.train;
                (!before.ferry || changes_line).then_some(Maneuver::Ferry)
            }
            _ if before.ferry && self.choices().next().is_some() => Some(by_angle(self.turn)),
            _ if before.ferry => Some(Maneuver::Continue),
            _ if road.roundabout => (!before.roundabout).then_some(Maneuver::Roundabout),
            // The route began on the roundabout.
            _ if before.roundabout => Some(by_angle(self.turn)),
            _ if self.leg.at_roundabout && has_choice => Some(Maneuver::Roundabout),
            _ if road.ramp && !before.ramp && has_choice => Some(self.start_of_slip_road()),
            _ if before.ramp && !road.ramp => self.fork().or(Some(self.end_of_slip_road())),
            _ => self
                .fork()
                .or_else(|| self.is_turn(is_renamed).then(|| by_angle(self.turn))),
        }
    }

    fn bends(&self) -> bool {
        self.turn.abs() > SLIGHT
    }

    fn stays_on_road(&self) -> bool {
        self.leg.road.continues(self.before) && !self.leg.road.ramp
    }

    /// The roads that a driver might take instead; a drive or a yard is none, seen from a street.
    fn choices(&self) -> impl Iterator<Item = &'a Branch> + Clone + use<'a> {
        let minor = RoadType::PRIVATE.0;
        let is_on_minor = self.leg.road.class >= minor;
        self.leg
            .branches
            .iter()
            .filter(move |branch| is_on_minor || branch.class < minor)
    }

    /// Degrees from the road taken to another one on its right.
    fn gap(&self, branch: &Branch) -> f64 {
        self.turn_to(branch) - self.turn
    }

    fn nearest(&self, is_eligible: impl Fn(&Branch) -> bool) -> Option<&'a Branch> {
        let eligible = self.choices().filter(|branch| is_eligible(branch));
        eligible.min_by(|a, b| self.gap(a).abs().total_cmp(&self.gap(b).abs()))
    }

    /// The other road that is easiest to mistake for the one taken.
    fn rival(&self) -> Option<&'a Branch> {
        self.nearest(|branch| self.gap(branch).abs() < FORK)
    }

    /// Whether the road that one comes on goes on along this branch.
    fn goes_on(&self, branch: &Branch) -> bool {
        branch.class <= self.before.class
            && self.turn_to(branch).abs() <= PLAIN
            && (branch.same_road || !self.before.is_named())
    }

    /// The road that the one taken is to the left or the right of. An exit has the side on which it
    /// leaves the through road, though another may lie nearer.
    fn alternative(&self) -> Option<&'a Branch> {
        let through = || self.nearest(|branch| self.goes_on(branch));
        let beside_exit = |rival: &'a Branch| {
            let are_exits = rival.ramp && self.leg.road.ramp && !self.before.ramp;
            let main = self.nearest(|it| {
                are_exits && !it.ramp && self.goes_on(it) && self.turn_to(it).abs() <= SLIGHT
            });
            main.unwrap_or(rival)
        };
        (self.rival().map(beside_exit).or_else(through)).filter(|_| !self.bends())
    }

    fn by_side(&self, left: Maneuver, right: Maneuver) -> Maneuver {
        if self.turn > self.alternative().map_or(0.0, |it| self.turn_to(it)) {
            right
        } else {
            left
        }
    }

    /// One that lies dead ahead, with no road beside it, has no side.
    fn start_of_slip_road(&self) -> Maneuver {
        let is_ahead = self.turn.abs() <= DEAD_AHEAD && self.alternative().is_none();
        match is_ahead && !self.leg.road.is_exit() {
            true => Maneuver::Continue,
            false => self.by_side(Maneuver::RampLeft, Maneuver::RampRight),
        }
    }

    /// A merge only where the car can do nothing else, or all but goes straight on.
    fn end_of_slip_road(&self) -> Maneuver {
        let may_turn =
            |branch: &Branch| self.turn.abs() > STRAIGHT || self.turn_to(branch).abs() <= PLAIN;
        match self.bends() || self.choices().any(may_turn) {
            true => by_angle(self.turn),
            false => Maneuver::Merge,
        }
    }

    fn fork(&self) -> Option<Maneuver> {
        let (road, rival) = (&self.leg.road, self.rival().filter(|_| !self.bends())?);
        let is_peer = rival.class <= road.class && (road.ramp || !rival.ramp);
        // At speed, nobody reads a road's name; and in town it does not help if the other is straighter.
        let is_fast = road.class.max(rival.class) <= RoadType::FREEWAY_2.0 && !rival.ramp;
        let is_straighter = self.turn_to(rival).abs() < self.turn.abs();
        let is_unclear = !self.stays_on_road() || rival.same_road || is_straighter;
        let is_told = is_fast || road.is_exit() || is_peer && is_unclear;
        let is_opposite = |other: &Branch| {
            let gap = self.gap(other);
            other.class <= road.class
                && other.ramp == rival.ramp
                && gap.abs() < FORK
                && gap * self.gap(rival) < 0.0
        };
        // "Keep left" would lead onto the through road, if that lies further left still.
        let is_beyond = |other: &Branch| {
            self.turn.abs() > STRAIGHT
                && self.goes_on(other)
                && self.gap(other) * self.gap(rival) < 0.0
        };
        is_told.then(|| match () {
            _ if !road.is_exit() && self.choices().any(is_opposite) => Maneuver::Continue,
            _ if !road.is_exit() && self.choices().any(is_beyond) => by_angle(self.turn),
            _ => self.by_side(Maneuver::KeepLeft, Maneuver::KeepRight),
        })
    }

    fn is_turn(&self, is_renamed: bool) -> bool {
        let (road, stays) = (&self.leg.road, self.stays_on_road());
        let is_straighter = |branch: &Branch| self.turn_to(branch).abs() < self.turn.abs();
        let is_peer = |branch: &Branch| branch.class <= road.class && !branch.ramp;
        if self.bends() {
            let tempts =
                |branch| !stays || is_peer(branch) || self.turn_to(branch).abs() <= STRAIGHT;
            return is_renamed || self.choices().any(tempts);
        }
        // The road that one is on swings away, and a lesser one goes straight on.
        let is_left = |branch| road.class > self.before.class && self.goes_on(branch);
        // The other arm of a wide fork.
        let is_as_likely = |branch: &Branch| {
            let is_as_straight = self.turn_to(branch).abs() < self.turn.abs() + STRAIGHT;
            !stays && is_as_straight && (branch.same_road || is_peer(branch))
        };
        let tempts =
            |branch| is_straighter(branch) && (!stays || is_peer(branch)) || is_as_likely(branch);
        self.choices()
            .any(|branch| is_left(branch) || self.turn.abs() > STRAIGHT && tempts(branch))
    }
}

/// The bearing of a line, which does not look round a corner at the junction so many steps on.
fn sight(line: impl Iterator<Item = Degrees> + Clone, junction: Option<usize>) -> Option<f64> {
    let far = bearing(line.clone())?;
    let stretch: Vec<_> = line.take(junction.map_or(0, |steps| steps + 1)).collect();
    let near = bearing(stretch.iter().copied()).filter(|_| length(&stretch) >= SAME_JUNCTION_M);
    // Rounding sways the bearing of a short stretch, so it counts only at a real corner.
    let at_corner = near.filter(|near| signed(near - far).abs() > STRAIGHT);
    at_corner.or(Some(far))
}

fn by_angle(turn: f64) -> Maneuver {
    let (left, right) = match turn.abs() {
        angle if angle <= STRAIGHT => return Maneuver::Continue,
        angle if angle <= SLIGHT => (Maneuver::SlightLeft, Maneuver::SlightRight),
        angle if angle <= PLAIN => (Maneuver::Left, Maneuver::Right),
        _ => (Maneuver::SharpLeft, Maneuver::SharpRight),
    };
    if turn > 0.0 { right } else { left }
}
