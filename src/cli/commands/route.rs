//! `kiwic route`.

use std::io::{self, Write};
use std::path::PathBuf;

use kiwic_emit::Image;

use super::Outcome;
use super::route_end::{self, RouteEnd};
use crate::Error;
use crate::cli::console::{self, distance};
use crate::navigate::router::{Maneuver, Metric, Request, Route, Router, Step};

const EXAMPLES: &str = "\
Examples:
  kiwic route out --from 14.51,35.90 --to 14.40,35.89
  kiwic route out --from Valletta --to \"Triq il-Kbira, Mosta\"
  kiwic route disc.iso --from -122.68,45.52 --to -122.65,45.53 --by distance --json
  kiwic route out --from 117.01,32.55 --to 117.42,32.90 --fast

Exit status 1 means that there is no route, no drivable road near a position, or nothing
found for a query.";

/// Find a route in an image and print its steps
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An output folder, an ALLDATA.KWI or an .iso
    image: PathBuf,
    /// The start: a position, or a query as for `kiwic search`
    #[arg(long, value_name = "LON,LAT|TEXT", allow_hyphen_values = true)]
    from: RouteEnd,
    /// The destination, in the same way
    #[arg(long, value_name = "LON,LAT|TEXT", allow_hyphen_values = true)]
    to: RouteEnd,
    /// What the route has least of
    #[arg(long, value_enum, default_value_t)]
    by: Metric,
    /// Climb to the upper routing levels on the way: reads less, but may miss the best route
    #[arg(long)]
    fast: bool,
    /// How far a position may be from a drivable road
    #[arg(long, value_name = "METRES", default_value_t = Request::SNAP_RADIUS_M)]
    snap_radius: f64,
    /// Start and end on the very nearest road, even a motorway, a tunnel or one that is cut off
    #[arg(long)]
    nearest: bool,
    /// Print JSON (see `kiwic schema route`)
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<Outcome, Error> {
    let image = Image::open(&args.image)?;
    let [from, to] = route_end::positions([&args.from, &args.to], &image, &args.image)?;
    let route = Router::new(&image).route(&Request {
        from,
        to,
        by: args.by,
        fast: args.fast,
        snap_radius_m: args.snap_radius,
        nearest: args.nearest,
    })?;
    if args.json {
        console::print_json(&route)?;
    } else {
        console::print_with(|out| write_steps(out, &route))?;
    }
    Ok(Outcome::Done)
}

fn write_steps(out: &mut dyn Write, route: &Route) -> io::Result<()> {
    writeln!(
        out,
        "{}, {}",
        distance(route.distance_m),
        duration(route.duration_s)
    )?;
    for (step, number) in route.steps.iter().zip(1..) {
        let line = match step.maneuver {
            Maneuver::Arrive => step.instruction.clone(),
            _ => format!("{} ({})", step.instruction, remarks(step)),
        };
        // Names come from the image, and a control character in one could command the terminal.
        writeln!(out, "{number:>3}. {}", line.replace(char::is_control, " "))?;
    }
    // Less than this is the rounding of positions.
    if route.snap_distance_m.iter().any(|&metres| metres >= 2.0) {
        let [start, end] = route.snap_distance_m.map(distance);
        writeln!(
            out,
            "To reach a road, the start was moved {start} and the destination {end}."
        )?;
    }
    Ok(())
}

fn remarks(step: &Step) -> String {
    let mut remarks = vec![distance(step.distance_m)];
    remarks.extend(step.toll.then(|| "toll".into()));
    remarks.extend(step.destination_only.then(|| "access only".into()));
    remarks.extend((!step.via.is_empty()).then(|| format!("via {}", step.via.join(", "))));
    remarks.join(", ")
}

fn duration(seconds: f64) -> String {
    match (seconds / 60.0).round() as u64 {
        _ if seconds < 59.5 => format!("{seconds:.0} s"),
        minutes @ ..60 => format!("{minutes} min"),
        minutes => format!("{} h {} min", minutes / 60, minutes % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_change_their_unit_where_they_would_round_up_to_it() {
        assert_eq!(
            [999.4, 999.6, 12_340.0].map(distance),
            ["999 m", "1.0 km", "12.3 km"]
        );
        assert_eq!(
            [59.4, 59.6, 3590.0, 7500.0].map(duration),
            ["59 s", "1 min", "1 h 0 min", "2 h 5 min"]
        );
    }
}
