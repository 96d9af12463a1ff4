//! Puts a step into English.

use super::{Maneuver, Step};

const COMPASS: [&str; 8] = [
    "north",
    "northeast",
    "east",
    "southeast",
    "south",
    "southwest",
    "west",
    "northwest",
];

/// `heading` is the bearing in which the route sets off, if it has any length.
pub(super) fn sentence(step: &Step, heading: Option<f64>) -> String {
    let (mut sentence, before_road) = action(step, heading);
    let number = list(&step.route_number);
    match (step.name.as_str(), number.as_str()) {
        ("", "") => {}
        (road, "") | ("", road) => sentence += &format!(" {before_road} {road}"),
        (name, number) => sentence += &format!(" {before_road} {name} ({number})"),
    }
    if let Some(goal) = [&step.destination, &step.leads_to]
        .into_iter()
        .find(|goal| !goal.is_empty())
    {
        sentence += &format!(" towards {}", list(goal));
    }
    sentence
}

/// What to do, and the word that leads to the road's name.
fn action(step: &Step, heading: Option<f64>) -> (String, &'static str) {
    let exit = match (step.exit_number.as_str(), step.exit_name.as_str()) {
        ("", "") => None,
        (number, "") => Some(format!("exit {number}")),
        ("", name) => Some(format!("the {name} exit")),
        (number, name) => Some(format!("exit {number} ({name})")),
    };
    let ramp = |side| {
        format!(
            "Take {} on the {side}",
            exit.as_deref().unwrap_or("the slip road")
        )
    };
    let keep = |side| match &exit {
        Some(exit) => format!("Keep {side} at {exit}"),
        None => format!("Keep {side}"),
    };
    let onto = |action: &str| (action.to_owned(), "onto");
    match step.maneuver {
        Maneuver::Depart => match heading {
            Some(heading) => (
                format!("Head {}", COMPASS[(heading / 45.0).round() as usize % 8]),
                "on",
            ),
            None => ("Start".into(), "on"),
        },
        Maneuver::Continue => onto("Continue"),
        Maneuver::KeepLeft => onto(&keep("left")),
        Maneuver::KeepRight => onto(&keep("right")),
        Maneuver::SlightLeft => onto("Turn slightly left"),
        Maneuver::SlightRight => onto("Turn slightly right"),
        Maneuver::Left => onto("Turn left"),
        Maneuver::Right => onto("Turn right"),
        Maneuver::SharpLeft => onto("Turn sharply left"),
        Maneuver::SharpRight => onto("Turn sharply right"),
        Maneuver::UTurn => ("Turn back".into(), "on"),
        Maneuver::Roundabout => match step.roundabout_exit {
            Some(exit) => onto(&format!(
                "At the roundabout, take the {} exit",
                ordinal(exit)
            )),
            None => ("Enter the roundabout".into(), "at"),
        },
        Maneuver::RampLeft => onto(&ramp("left")),
        Maneuver::RampRight => onto(&ramp("right")),
        Maneuver::Merge => onto("Merge"),
        Maneuver::Ferry if step.train => ("Take the car train".into(), "line"),
        Maneuver::Ferry => ("Take the ferry".into(), "line"),
        Maneuver::Arrive => ("Arrive".into(), "at"),
    }
}

fn list(parted: &str) -> String {
    parted
        .split(';')
        .map(str::trim)
        .collect::<Vec<_>>()
        .join(" / ")
}

fn ordinal(number: u32) -> String {
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn ordinals_follow_english() {
        assert_eq!(
            [1, 2, 3, 4, 11, 12, 21].map(super::ordinal),
            ["1st", "2nd", "3rd", "4th", "11th", "12th", "21st"]
        );
    }
}
