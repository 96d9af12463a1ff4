//! Divides a drive into the steps that a driver is told.

use super::drive::{Drive, Leg};
use super::ground::bearing;
use super::junction::Junction;
use super::road::Road;
use super::{Maneuver, Step, instruction};

/// A roundabout and its slip road that are longer than this together are two steps.
const LONGEST_ROUNDABOUT_M: f64 = 300.0;
/// A slip road shorter than this only cuts a corner, so one step says where it ends.
const LONGEST_CORNER_M: f64 = 150.0;

/// The steps of a drive, from departure to arrival.
pub(super) fn steps(drive: &Drive) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut step = begin(Maneuver::Depart, drive, 0);
    // The last road with a name since the step began.
    let mut named: Option<&Road> = None;
    for (index, leg) in drive.legs.iter().enumerate() {
        let road = &leg.road;
        if let Some(before) = index.checked_sub(1).map(|index| &drive.legs[index]) {
            let is_renamed = road.is_named() && !named.is_some_and(|named| road.continues(named));
            let junction = Junction::at(drive, index);
            let maneuver = junction.maneuver(is_renamed);
            if before.road.roundabout && step.maneuver == Maneuver::Roundabout {
                pass_exits(&mut step, [before, leg], &junction);
                if road.ferry {
                    steps.push(std::mem::replace(
                        &mut step,
                        begin(Maneuver::Ferry, drive, index),
                    ));
                }
            } else if ends_short_slip_road(&step, &before.road, leg, maneuver) {
                take_name(&mut step, road);
            } else if let Some(maneuver) = maneuver {
                steps.push(std::mem::replace(&mut step, begin(maneuver, drive, index)));
                named = None;
                if maneuver == Maneuver::Roundabout {
                    step.roundabout_exit =
                        Some(junction.exits_passed() + u32::from(!road.roundabout));
                }
            } else if is_renamed && !road.name.is_empty() && !road.roundabout {
                step.via.push(road.name.clone());
            }
        }
        named = Some(road).filter(|road| road.is_named()).or(named);
        step.distance_m += leg.metres;
        step.duration_s += leg.seconds;
        step.toll |= road.toll;
        step.destination_only |= road.destination_only;
    }
    let last = drive.legs.len() - 1;
    if drive.legs[last].road.roundabout {
        step.roundabout_exit = None;
    }
    let position = drive.points[drive.points.len() - 1];
    steps.extend([
        step,
        Step {
            position,
            ..begin(Maneuver::Arrive, drive, last)
        },
    ]);
    let heading = bearing(drive.points.iter().copied());
    for step in &mut steps {
        step.instruction = instruction::sentence(step, heading);
    }
    steps
}

fn begin(maneuver: Maneuver, drive: &Drive, leg: usize) -> Step {
    let road = &drive.legs[leg].road;
    // A signpost stands where its road begins.
    let signed = !matches!(maneuver, Maneuver::Depart | Maneuver::Arrive);
    let sign = |text: &str| if signed { text.into() } else { String::new() };
    let is_blank = road.ramp && !road.roundabout && !road.is_named() && road.destination.is_empty();
    Step {
        instruction: String::new(),
        maneuver,
        name: road.name.clone(),
        route_number: road.route_number.clone(),
        destination: sign(&road.destination),
        exit_number: sign(&road.exit_number),
        exit_name: sign(&road.exit_name),
        leads_to: sign(if is_blank {
            goal(&drive.legs[leg..])
        } else {
            ""
        }),
        via: Vec::new(),
        roundabout_exit: None,
        toll: false,
        destination_only: false,
        train: road.train,
        position: drive.points[drive.legs[leg].first_point],
        distance_m: 0.0,
        duration_s: 0.0,
    }
}

/// The first signpost along a slip road, or else the number or name of the road at its end.
fn goal(legs: &[Leg]) -> &str {
    for road in legs
        .iter()
        .map(|leg| &leg.road)
        .filter(|road| !road.roundabout)
    {
        if !road.ramp {
            return if road.route_number.is_empty() {
                &road.name
            } else {
                &road.route_number
            };
        } else if !road.destination.is_empty() {
            return &road.destination;
        }
    }
    ""
}

/// Whether `leg` is the first proper road after a short and nameless slip road, with no choice left.
fn ends_short_slip_road(step: &Step, before: &Road, leg: &Leg, maneuver: Option<Maneuver>) -> bool {
    let is_plain = |road: &Road| !road.ramp && !road.roundabout && !road.ferry;
    let is_short = match step.maneuver {
        Maneuver::Roundabout => step.distance_m < LONGEST_ROUNDABOUT_M,
        Maneuver::Depart => false,
        _ => step.distance_m < LONGEST_CORNER_M && maneuver == Some(Maneuver::Merge),
    };
    let is_nameless = step.name.is_empty() && step.via.is_empty();
    is_short && is_nameless && before.ramp && is_plain(&leg.road) && leg.branches.is_empty()
}

fn take_name(step: &mut Step, road: &Road) {
    step.name.clone_from(&road.name);
    step.route_number.clone_from(&road.route_number);
    step.leads_to.clear();
}

/// Counts a roundabout's exits up to the start of `leg`; the one taken names the step.
fn pass_exits(step: &mut Step, [before, leg]: [&Leg; 2], junction: &Junction) {
    let road = &leg.road;
    let exits = match road.roundabout {
        // A road across the island is no second exit.
        true => junction.exits_passed().max(u32::from(
            leg.branches.iter().any(|branch| !branch.roundabout),
        )),
        false => junction.exits_passed() + 1,
    };
    *step.roundabout_exit.get_or_insert(0) += before.closed_exits + exits;
    if !road.roundabout {
        take_name(step, road);
        step.destination.clone_from(&road.destination);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::navigate::router::drive::Branch;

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
            ..Drive::default()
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
                ..Leg::default()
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
            (85.0, "Arrive at B"),
            (145.0, "Turn right onto B"),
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
    fn a_slight_turn_is_told_only_if_another_road_is_straighter() {
        let [a, b] = [street("A"), street("B")];
        let second = |other| told(&[(&a, 0.0, &[]), (&b, 45.0, &[other])]).swap_remove(1);
        assert_eq!(
            [350.0, 270.0].map(second),
            ["Turn slightly right onto B", "Arrive at B"]
        );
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
            (ramp, 190.0, &[]),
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
