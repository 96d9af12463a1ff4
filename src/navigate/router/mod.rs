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
mod ends;
mod error;
mod graph;
mod ground;
mod instruction;
mod junction;
mod lattice;
mod request;
mod road;
mod route;
mod search;
mod snap;
mod steps;
mod streets;
mod turn_time;
mod unfold;

use drive::Drive;
pub use error::{End, RouteError};
use graph::Graph;
use kiwic_emit::Image;
use kiwic_emit::frames::codes::RoadType;
pub use request::{Metric, Request};
pub use route::{LineString, Maneuver, Route, Step};
use search::{Outcome, Patience, Run, Search};
use snap::Place;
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

    /// The best legal route between the usable roads that are nearest to the two positions.
    pub fn route(&mut self, request: &Request) -> Result<Route, RouteError> {
        request.check().map_err(RouteError::BadRequest)?;
        let graph = &mut self.graph;
        let (true, Some(streets)) = (graph.begin_route()?, &mut self.streets) else {
            return Err(RouteError::NoRoutingData);
        };
        streets.begin_route();
        let radius_m = request.snap_radius_m;
        let mut snap = |end, position| {
            let far = RouteError::FarFromRoad {
                end,
                position,
                radius_m,
            };
            let nearest = snap::nearest(graph, streets, position, radius_m)?.ok_or(far)?;
            if is_literal(request, &nearest) {
                return Ok::<_, RouteError>(nearest);
            }
            Ok(snap::usable(graph, streets, position, radius_m, |_| true)?.unwrap_or(nearest))
        };
        let ends = [
            snap(End::Start, request.from)?,
            snap(End::Destination, request.to)?,
        ];
        let (runs, [start, _]) = search_near(graph, streets, request, ends)?;
        let regions_read = graph.regions_read();
        let runs = unfold::unfold(graph, &runs, start.traffic)?.unwrap_or(runs);
        let mut footholds = start.footholds.iter();
        let first = footholds.find(|foothold| foothold.first_id == runs[0].link.ids.first);
        let point = first.unwrap_or(&start.footholds[0]).ends[usize::from(runs[0].backward)];
        let mut drive = drive::trace(graph, streets, &runs, point)?;
        drive.traffic = start.traffic;
        Ok(describe(drive, request, regions_read))
    }
}

/// A disc that states no side of the road is routed as it was when it was made.
fn is_literal(request: &Request, place: &Place) -> bool {
    request.nearest || place.traffic.is_none()
}

/// The route between these ends or, if there is none, between the next best; and its ends.
fn search_near(
    graph: &mut Graph,
    streets: &mut Streets,
    request: &Request,
    ends: [Place; 2],
) -> Result<(Vec<Run>, [Place; 2]), RouteError> {
    let refusal = match search(graph, request, &ends) {
        Err(refusal) if refusal.is_answer() && !is_literal(request, &ends[0]) => refusal,
        answer => return Ok((answer?, ends)),
    };
    for others in ends::alternatives(graph, streets, request, &ends)? {
        match search(graph, request, &others) {
            Err(error) if error.is_answer() => {}
            answer => return Ok((answer?, others)),
        }
    }
    Err(refusal)
}

fn search(graph: &mut Graph, request: &Request, ends: &[Place; 2]) -> Result<Vec<Run>, RouteError> {
    let [from, to] = ends.each_ref().map(Place::anchors);
    let straight = ground::distance(request.from, request.to);
    let mut fast = request.fast.then(|| Patience::for_trip(straight));
    let is_doubtful = |runs: &[Run]| public_stretches(runs) > 1 || Patience::doubts(runs, straight);
    loop {
        match Search::new(graph, request.by, fast, ends[0].traffic).run([&from, &to])? {
            // The way round may lie on a level that was given up.
            Outcome::Found(runs) if fast.is_some() && is_doubtful(&runs) => fast = None,
            // It has saved the last entry into private roads, which a route by the street may make.
            Outcome::Found(runs) if public_stretches(&runs) == 0 => {
                let search = Search::new(graph, request.by, None, ends[0].traffic);
                return Ok(match search.with_free_access().run([&from, &to])? {
                    Outcome::Found(other) if public_stretches(&other) == 1 => other,
                    _ => runs,
                });
            }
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
            Outcome::Undecided => fast = None,
        }
    }
}

fn public_stretches(runs: &[Run]) -> usize {
    let is_private = |run: &Run| run.link.road_type == RoadType::PRIVATE;
    let stretches = runs.chunk_by(|a, b| is_private(a) == is_private(b));
    stretches.filter(|stretch| !is_private(&stretch[0])).count()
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
