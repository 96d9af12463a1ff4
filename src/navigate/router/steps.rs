//! Decides where along a drive the driver has to be told something.

use super::drive::{Branch, Drive, Leg};
use super::ground::{bearing, signed};
use super::road::Road;
use super::{Maneuver, Step, instruction};

/// A turn of up to so many degrees is straight on, slight, or plain; any more is sharp.
const STRAIGHT: f64 = 20.0;
const SLIGHT: f64 = 50.0;
const PLAIN: f64 = 130.0;

/// A road that leaves within this angle of the one taken could be mistaken for it.
const FORK: f64 = 40.0;

/// A roundabout and its slip road that are longer than this together are two steps.
const LONGEST_ROUNDABOUT_M: f64 = 300.0;

/// The steps of a drive, from departure to arrival.
pub(super) fn steps(drive: &Drive) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    let mut named = None;
    for (index, leg) in drive.legs.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| &drive.legs[index].road);
        let circling = before.is_some_and(|road| road.roundabout);
        match steps.last_mut() {
            Some(step) if circling && step.maneuver == Maneuver::Roundabout => pass_exit(step, leg),
            // A nameless slip road out of a roundabout is named by the road that it leads to.
            Some(step) if leaves_by_slip_road(step, before, leg) => {
                step.name.clone_from(&leg.road.name);
                step.route_number.clone_from(&leg.road.route_number);
            }
            _ => {
                let maneuver = before.map_or(Some(Maneuver::Depart), |before| {
                    Junction::at(drive, leg, before, named).maneuver()
                });
                steps.extend(maneuver.map(|maneuver| begin(maneuver, drive, leg)));
                named = named.filter(|_| maneuver.is_none());
            }
        }
        named = Some(&leg.road).filter(|road| road.is_named()).or(named);
        if let Some(step) = steps.last_mut() {
            step.distance_m += leg.metres;
            step.duration_s += leg.seconds;
            step.toll |= leg.road.toll;
        }
    }
    if let (Some(last), Some(&position)) = (drive.legs.last(), drive.points.last()) {
        steps.push(Step {
            position,
            ..begin(Maneuver::Arrive, drive, last)
        });
    }
    let heading = bearing(drive.points.iter().copied());
    for step in &mut steps {
        step.instruction = instruction::sentence(step, heading);
    }
    steps
}

fn begin(maneuver: Maneuver, drive: &Drive, leg: &Leg) -> Step {
    let road = &leg.road;
    // A signpost stands where its road begins.
    let signed = !matches!(maneuver, Maneuver::Depart | Maneuver::Arrive);
    let sign = |text: &String| if signed { text.clone() } else { String::new() };
    Step {
        instruction: String::new(),
        maneuver,
        name: road.name.clone(),
        route_number: road.route_number.clone(),
        destination: sign(&road.destination),
        exit_number: sign(&road.exit_number),
        roundabout_exit: None,
        toll: false,
        position: drive.points[leg.first_point],
        distance_m: 0.0,
        duration_s: 0.0,
    }
}

/// Whether `leg` is the first proper road after a roundabout's short and nameless slip road.
fn leaves_by_slip_road(step: &Step, before: Option<&Road>, leg: &Leg) -> bool {
    let is_plain = |road: &Road| !road.ramp && !road.roundabout && !road.ferry;
    step.maneuver == Maneuver::Roundabout
        && step.name.is_empty()
        && step.distance_m < LONGEST_ROUNDABOUT_M
        && before.is_some_and(|road| road.ramp)
        && is_plain(&leg.road)
        && leg.branches.is_empty()
}

/// Counts a roundabout's exit at the start of `leg`; the one taken names the step.
fn pass_exit(step: &mut Step, leg: &Leg) {
    let road = &leg.road;
    if !road.roundabout || leg.branches.iter().any(|branch| !branch.roundabout) {
        *step.roundabout_exit.get_or_insert(0) += 1;
    }
    if !road.roundabout {
        step.name.clone_from(&road.name);
        step.route_number.clone_from(&road.route_number);
        step.destination.clone_from(&road.destination);
    }
}

/// The place where one leg meets the next.
struct Junction<'a> {
    before: &'a Road,
    /// The last road with a name since the last step.
    named: Option<&'a Road>,
    leg: &'a Leg,
    /// The bearing on arrival.
    heading: f64,
    /// Degrees to the right.
    turn: f64,
}

impl<'a> Junction<'a> {
    fn at(drive: &Drive, leg: &'a Leg, before: &'a Road, named: Option<&'a Road>) -> Self {
        let back = bearing(drive.points[..=leg.first_point].iter().rev().copied());
        let ahead = bearing(drive.points[leg.first_point..].iter().copied());
        let heading = back.map(|back| back + 180.0).or(ahead).unwrap_or(0.0);
        Self {
            before,
            named,
            leg,
            heading,
            turn: signed(ahead.unwrap_or(heading) - heading),
        }
    }

    fn turn_to(&self, branch: &Branch) -> f64 {
        signed(branch.bearing - self.heading)
    }

    /// `None` where a driver would go on untold.
    fn maneuver(&self) -> Option<Maneuver> {
        let (before, road) = (self.before, &self.leg.road);
        if self.leg.turns_back {
            return Some(Maneuver::UTurn);
        }
        if road.ferry != before.ferry {
            return Some(if road.ferry {
                Maneuver::Ferry
            } else {
                Maneuver::Continue
            });
        }
        if road.roundabout {
            return (!before.roundabout).then_some(Maneuver::Roundabout);
        }
        let bends = self.turn.abs() > SLIGHT;
        let rival = self.rival();
        let rightwards = self.turn > rival.map_or(0.0, |rival| self.turn_to(rival));
        if road.ramp && !before.ramp && !self.leg.branches.is_empty() {
            return Some(if rightwards {
                Maneuver::RampRight
            } else {
                Maneuver::RampLeft
            });
        }
        if before.ramp && !road.ramp && !bends && rival.is_none() {
            return Some(Maneuver::Merge);
        }
        let renamed = road.is_named() && !self.named.is_some_and(|named| road.continues(named));
        let stays_on_road = before.is_named() && road.continues(before) && !road.ramp;
        let confusable = rival.filter(|rival| !stays_on_road || rival.same_road);
        if confusable.is_some_and(|rival| rival.class <= road.class && (road.ramp || !rival.ramp))
            && !bends
        {
            return Some(if rightwards {
                Maneuver::KeepRight
            } else {
                Maneuver::KeepLeft
            });
        }
        // A service road that goes straight on does not turn a main road's bend into a turn.
        let mut serious = self
            .leg
            .branches
            .iter()
            .filter(|branch| !stays_on_road || branch.class <= road.class);
        let is_turn = serious.any(|branch| bends || self.turn_to(branch).abs() < self.turn.abs());
        let leaves_named_road =
            !road.is_named() && before.is_named() && !self.leg.branches.is_empty();
        let told =
            renamed || before.roundabout || (leaves_named_road && road.class != before.class);
        (told || (is_turn && self.turn.abs() > STRAIGHT)).then(|| by_angle(self.turn))
    }

    /// The other road that is easiest to mistake for the one taken.
    fn rival(&self) -> Option<&'a Branch> {
        let gap = |branch: &Branch| (self.turn_to(branch) - self.turn).abs();
        let near = self.leg.branches.iter().filter(|branch| gap(branch) < FORK);
        near.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn street(name: &str) -> Road {
        Road {
            name: name.into(),
            class: 6,
            ..Road::default()
        }
    }

    /// Legs of about 110 m: the road, its bearing, and the bearings of streets that leave its start.
    fn told(legs: &[(&Road, f64, &[f64])]) -> Vec<String> {
        let mut drive = Drive {
            points: vec![[0.0; 2]],
            legs: Vec::new(),
        };
        for (first_point, &(road, bearing, branches)) in legs.iter().enumerate() {
            let ([x, y], (east, north)) =
                (drive.points[first_point], bearing.to_radians().sin_cos());
            drive.points.push([x + east / 1000.0, y + north / 1000.0]);
            let branch = |&bearing| Branch {
                bearing,
                class: 6,
                ramp: false,
                roundabout: false,
                same_road: false,
            };
            let (road, branches) = (road.clone(), branches.iter().map(branch).collect());
            drive.legs.push(Leg {
                first_point,
                metres: 110.0,
                seconds: 10.0,
                road,
                branches,
                turns_back: false,
            });
        }
        let steps = steps(&drive);
        assert_eq!(
            steps.iter().map(|step| step.distance_m).sum::<f64>(),
            110.0 * legs.len() as f64
        );
        steps.into_iter().map(|step| step.instruction).collect()
    }

    #[test]
    fn bends_and_side_streets_pass_in_silence() {
        let high = &street("High Street");
        let legs = [
            (high, 0.0, &[][..]),
            (high, 5.0, &[90.0, 270.0]),
            (high, 100.0, &[]),
        ];
        assert_eq!(
            told(&legs),
            ["Head north on High Street", "Arrive at High Street"]
        );
    }

    #[test]
    fn turns_are_told_by_side_and_sharpness() {
        let [a, b] = [street("A"), street("B")];
        for (bearing, expected) in [
            (85.0, "Continue onto B"),
            (130.0, "Turn slightly right onto B"),
            (0.0, "Turn left onto B"),
            (240.0, "Turn sharply right onto B"),
        ] {
            assert_eq!(
                told(&[(&a, 90.0, &[]), (&b, bearing, &[190.0])])[1],
                expected
            );
        }
    }

    #[test]
    fn a_turn_that_stays_on_the_street_is_told_if_another_goes_straight_on() {
        let a = &street("A");
        assert_eq!(
            told(&[(a, 0.0, &[]), (a, 90.0, &[0.0])])[1],
            "Turn right onto A"
        );
    }

    #[test]
    fn a_fork_is_told_by_the_other_branch_not_by_the_angle() {
        let [a, b] = [street("A"), street("B")];
        assert_eq!(
            told(&[(&a, 0.0, &[]), (&b, 5.0, &[30.0])])[1],
            "Keep left onto B"
        );
    }

    #[test]
    fn an_unnamed_bridge_does_not_rename_the_street() {
        let [a, bridge] = [street("A"), street("")];
        assert_eq!(
            told(&[(&a, 0.0, &[]), (&bridge, 0.0, &[]), (&a, 0.0, &[])]).len(),
            2
        );
    }

    #[test]
    fn a_roundabout_is_one_step_that_counts_exits_but_not_entries() {
        let ring = &Road {
            roundabout: true,
            ..street("")
        };
        let (a, b) = (&street("A"), &street("B"));
        let legs = [
            (a, 0.0, &[][..]),
            (ring, 45.0, &[]),
            (ring, 0.0, &[90.0]),
            (ring, 315.0, &[]),
            (b, 0.0, &[]),
        ];
        assert_eq!(
            told(&legs)[1..],
            ["At the roundabout, take the 2nd exit onto B", "Arrive at B"]
        );
    }

    #[test]
    fn a_motorway_exit_gives_its_number_and_signpost() {
        let motorway = &Road {
            route_number: "A1;E35".into(),
            class: 0,
            ..Road::default()
        };
        let (destination, exit_number) = ("Lodi;Crema".into(), "12".into());
        let ramp = &Road {
            ramp: true,
            destination,
            exit_number,
            ..Road::default()
        };
        let legs = [
            (motorway, 180.0, &[][..]),
            (ramp, 190.0, &[180.0]),
            (&street("B"), 200.0, &[]),
        ];
        assert_eq!(
            told(&legs)[..3],
            [
                "Head south on A1 / E35",
                "Take exit 12 on the right towards Lodi / Crema",
                "Merge onto B"
            ]
        );
    }
}
