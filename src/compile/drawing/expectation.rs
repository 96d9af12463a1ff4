//! A route that a fixture expects, and its comparison with the one that the disc gives.

use std::collections::BTreeSet;

use super::curve::distance;
use super::file::{self, Placed};
use super::mistake::{Checked, Mistake, require};
use super::plan::Plan;
use crate::compile::osm_output::Metres;
use crate::navigate::router::{Request, Route, RouteError};

const DEFAULT_TOLERANCE: f64 = 0.02;
/// What rounding to the disc's lattice can move a node by, in metres.
const ROUNDING_M: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct Expectation {
    stated: Placed<file::Route>,
    ends: [char; 2],
    path: Option<String>,
    /// As in version 1, an end may lie further off, and need not be near a road to have no route.
    is_lenient: bool,
}

impl Expectation {
    pub fn new(stated: &Placed<file::Route>, plan: &Plan, is_lenient: bool) -> Checked<Self> {
        let (ends, path) = match (&stated.path, &stated.from, &stated.to) {
            (Some(path), None, None) => {
                let nodes = plan.chain(path, 2)?;
                (
                    [nodes[0], nodes[nodes.len() - 1]],
                    Some(nodes.into_iter().collect()),
                )
            }
            (None, Some(from), Some(to)) => ([plan.one(from)?, plan.one(to)?], None),
            _ => {
                let message = "a route has either `path`, or `from` and `to`";
                return Err(Mistake::new(stated.span(), message));
            }
        };
        let figures = [&stated.distance_m, &stated.duration_s, &stated.tolerance];
        for figure in figures.into_iter().flatten() {
            require(
                (0.0..f64::INFINITY).contains(&**figure),
                figure.span(),
                "this is 0 or more",
            )?;
        }
        if let Some(exists) = stated.exists.as_ref().filter(|exists| !***exists) {
            let bare =
                path.is_none() && stated.roads.is_none() && figures.iter().all(|f| f.is_none());
            require(
                bare,
                exists.span(),
                "a route that does not exist has only `from`, `to` and `by`",
            )?;
        }
        let stated = stated.clone();
        Ok(Self {
            stated,
            ends,
            path,
            is_lenient,
        })
    }

    pub fn request(&self, plan: &Plan) -> Request {
        let [from, to] = self.ends.map(|node| plan.position(plan.nodes[&node]));
        let mut request = Request::new(from, to);
        (request.by, request.nearest) = (self.stated.by, true);
        // A node far from any road must not pass for the nearest one.
        request.snap_radius_m = match self.is_lenient {
            true => plan.pitch.max(ROUNDING_M) * 0.75 + ROUNDING_M,
            false => (plan.pitch * 0.75).max(ROUNDING_M),
        };
        request
    }

    /// `found` is the disc's route, or why there is none. `road_nodes` are the nodes that count
    /// in a path.
    pub fn compare(
        &self,
        found: Result<Route, RouteError>,
        plan: &Plan,
        road_nodes: &BTreeSet<char>,
    ) -> Checked<()> {
        let ([from, to], stated) = (self.ends, &self.stated);
        let differs = |span, found: String| {
            Err(Mistake::new(
                span,
                format!("the route from {from} to {to} on the disc {found}"),
            ))
        };
        let forbidden = stated.exists.as_ref().filter(|exists| !***exists);
        // A node of a closed road has no route, but one of no road is a slip of the pen.
        let is_astray = !self.is_lenient && self.ends.iter().any(|it| !road_nodes.contains(it));
        let route = match found {
            Ok(route) => route,
            Err(why @ RouteError::FarFromRoad { .. }) if is_astray => {
                return differs(stated.span(), format!("cannot be checked: {why}"));
            }
            Err(_) if forbidden.is_some() => return Ok(()),
            Err(why) => return differs(stated.span(), format!("does not exist: {why}")),
        };

        let line: Vec<_> = route
            .geometry
            .coordinates
            .iter()
            .map(|&at| plan.metres(at))
            .collect();
        let path = self.nodes_passed(&line, plan, road_nodes);
        if let Some(exists) = forbidden {
            return differs(exists.span(), format!("exists: it is \"{path}\""));
        }
        if let Some(letters) = stated
            .path
            .as_ref()
            .filter(|_| self.path.as_ref() != Some(&path))
        {
            return differs(letters.span(), format!("is \"{path}\""));
        }
        let steps = route.steps.iter();
        let mut roads: Vec<_> = steps
            .flat_map(|step| [&step.name].into_iter().chain(&step.via).cloned())
            .collect();
        roads.retain(|name| !name.is_empty());
        roads.dedup();
        if let Some(names) = stated.roads.as_ref().filter(|names| ***names != roads) {
            return differs(names.span(), format!("takes {roads:?}"));
        }
        let tolerance = stated
            .tolerance
            .as_deref()
            .copied()
            .unwrap_or(DEFAULT_TOLERANCE);
        for (expected, found, unit) in [
            (&stated.distance_m, route.distance_m, "m"),
            (&stated.duration_s, route.duration_s, "s"),
        ] {
            let is_off =
                |value: &&Placed<f64>| (found - ***value).abs() > (***value * tolerance).max(1.0);
            if let Some(expected) = expected.as_ref().filter(is_off) {
                return differs(
                    expected.span(),
                    format!("takes {found:.1} {unit}, along \"{path}\""),
                );
            }
        }
        Ok(())
    }

    fn nodes_passed(&self, line: &[Metres], plan: &Plan, road_nodes: &BTreeSet<char>) -> String {
        let reach = (plan.pitch / 20.0).max(ROUNDING_M).min(plan.pitch / 2.0);
        let mut passed = vec![self.ends[0]];
        for segment in line.windows(2) {
            let mut near: Vec<_> = road_nodes
                .iter()
                .filter_map(|node| {
                    let (along, off) = nearest(plan.nodes[node], segment[0], segment[1]);
                    (off <= reach).then_some((along, *node))
                })
                .collect();
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            passed.extend(near.iter().map(|&(_, node)| node));
        }
        passed.push(self.ends[1]);
        passed.dedup();
        passed.into_iter().collect()
    }
}

/// How far along the segment its point nearest to `point` is, from 0 to 1, and how far from it.
fn nearest(point: Metres, from: Metres, to: Metres) -> (f64, f64) {
    let step = [to[0] - from[0], to[1] - from[1]];
    let dot = (point[0] - from[0]) * step[0] + (point[1] - from[1]) * step[1];
    let length_squared = (step[0] * step[0] + step[1] * step[1]).max(f64::MIN_POSITIVE);
    let along = (dot / length_squared).clamp(0.0, 1.0);
    (
        along,
        distance(point, [0, 1].map(|axis| from[axis] + along * step[axis])),
    )
}
