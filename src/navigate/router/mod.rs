//! Finds routes in an image, reading only the regions and parcels that they need.
//!
//! ```no_run
//! use kiwic::router::{Metric, Request, Router};
//!
//! let image = kiwic_emit::Image::open("out".as_ref())?;
//! let mut request = Request::new([14.51, 35.90], [14.40, 35.89]);
//! request.by = Metric::Distance;
//! for step in Router::new(&image).route(&request)?.steps {
//!     println!("{}", step.instruction);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drive;
mod effort;
mod error;
mod graph;
mod ground;
mod instruction;
mod lattice;
mod request;
mod road;
mod route;
mod search;
mod snap;
mod steps;
mod streets;

use drive::Drive;
pub use error::{End, RouteError};
use graph::Graph;
use kiwic_emit::Image;
pub use request::{Metric, Request};
pub use route::{LineString, Maneuver, Route, Step};
use search::{Outcome, Run, Search};
use snap::Foothold;
use streets::Streets;

/// Answers route requests from one image, and keeps some of what it has read for the next.
pub struct Router<'i> {
    graph: Graph<'i>,
    streets: Option<Streets<'i>>,
}

impl<'i> Router<'i> {
    /// A router that has read nothing yet.
    pub fn new(image: &'i Image) -> Self {
        Self {
            graph: Graph::new(image),
            streets: Streets::new(image),
        }
    }

    /// The best legal route between the points on drivable roads nearest to the two positions.
    pub fn route(&mut self, request: &Request) -> Result<Route, RouteError> {
        request.check().map_err(RouteError::BadRequest)?;
        let graph = &mut self.graph;
        let (true, Some(streets)) = (graph.begin_route()?, &mut self.streets) else {
            return Err(RouteError::NoRoutingData);
        };
        streets.begin_route();
        let radius_m = request.snap_radius_m;
        let mut snap = |end, position| match snap::snap(graph, streets, position, radius_m)? {
            footholds if footholds.is_empty() => Err(RouteError::FarFromRoad {
                end,
                position,
                radius_m,
            }),
            footholds => Ok(footholds),
        };
        let footholds = [
            snap(End::Start, request.from)?,
            snap(End::Destination, request.to)?,
        ];
        let runs = search(graph, request, &footholds)?;
        let regions_read = graph.regions_read();
        let first = footholds[0]
            .iter()
            .find(|foothold| foothold.first_id == runs[0].link.ids.first);
        let start = first.unwrap_or(&footholds[0][0]).ends[usize::from(runs[0].backward)];
        Ok(describe(
            drive::trace(graph, streets, &runs, start)?,
            request,
            regions_read,
        ))
    }
}

fn search(
    graph: &mut Graph,
    request: &Request,
    footholds: &[Vec<Foothold>; 2],
) -> Result<Vec<Run>, RouteError> {
    let [from, to] = footholds.each_ref().map(|end| {
        end.iter()
            .map(|foothold| foothold.anchor)
            .collect::<Vec<_>>()
    });
    let mut fast = request.fast;
    loop {
        match Search::new(graph, request.by, fast).run([&from, &to])? {
            Outcome::Found(runs) => return Ok(runs),
            Outcome::StartCutOff(links) => {
                return Err(RouteError::NoRoute {
                    end: End::Start,
                    links,
                });
            }
            Outcome::DestinationCutOff(links) => {
                return Err(RouteError::NoRoute {
                    end: End::Destination,
                    links,
                });
            }
            // An exact search always decides.
            Outcome::Undecided => fast = false,
        }
    }
}

/// Rounds to what the image can tell: tenths of metres and seconds, and seven decimals.
fn describe(drive: Drive, request: &Request, regions_read: usize) -> Route {
    // Adding zero turns a negative zero into a plain one.
    let tenths = |value: f64| (value * 10.0).round() / 10.0 + 0.0;
    let rounded = |position: [f64; 2]| position.map(|degrees| (degrees * 1e7).round() / 1e7 + 0.0);
    let mut steps = steps::steps(&drive);
    // Rounding the running totals makes the steps add up to the whole.
    let (mut metres, mut seconds) = (0.0, 0.0);
    for step in &mut steps {
        for (total, part) in [
            (&mut metres, &mut step.distance_m),
            (&mut seconds, &mut step.duration_s),
        ] {
            let before = tenths(*total);
            *total += *part;
            *part = tenths(tenths(*total) - before);
        }
        step.position = rounded(step.position);
    }
    let ends = [
        (request.from, drive.points[0]),
        (request.to, drive.points[drive.points.len() - 1]),
    ];
    Route {
        distance_m: tenths(metres),
        duration_s: tenths(seconds),
        snap_distance_m: ends.map(|(asked, snapped)| tenths(ground::distance(asked, snapped))),
        geometry: LineString {
            coordinates: drive.points.into_iter().map(rounded).collect(),
        },
        steps,
        regions_read,
    }
}
