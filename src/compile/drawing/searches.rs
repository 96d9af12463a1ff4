//! A search that a fixture expects, and its comparison with what the disc finds.

use super::file::{self, Placed};
use super::mistake::{Checked, Mistake, require};
use super::plan::Plan;
use crate::base::sphere;
use crate::navigate::search::{Hit, Query};

/// What rounding can move a node by, in metres.
const ROUNDING_M: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct ExpectedSearch {
    stated: Placed<file::Search>,
    pub query: Query,
    at: Option<[f64; 2]>,
}

impl ExpectedSearch {
    pub fn new(stated: &Placed<file::Search>, plan: &Plan) -> Checked<Self> {
        let position = |node: &file::Letters| Ok(plan.position(plan.nodes[&plan.one(node)?]));
        let query = Query {
            text: stated.query.clone(),
            near: stated.near.as_ref().map(position).transpose()?,
            category: stated.category.clone(),
            limit: 1,
        };
        query
            .check()
            .map_err(|cause| Mistake::new(stated.span(), cause))?;
        if let Some(exists) = stated.exists.as_ref().filter(|exists| !***exists) {
            let is_bare = stated.at.is_none()
                && stated.kind.is_none()
                && stated.name.is_none()
                && stated.town.is_none();
            require(
                is_bare,
                exists.span(),
                "a search that finds nothing has only `query`, `near` and `category`",
            )?;
        }
        Ok(Self {
            at: stated.at.as_ref().map(position).transpose()?,
            stated: stated.clone(),
            query,
        })
    }

    /// `found` is the disc's best result, if any, or why it cannot be asked.
    pub fn compare(&self, found: Result<Option<Hit>, String>, plan: &Plan) -> Checked<()> {
        let stated = &self.stated;
        let forbidden = stated.exists.as_ref().filter(|exists| !***exists);
        let Some(hit) = found.map_err(|why| Mistake::new(stated.span(), why))? else {
            let message = "the search on the disc finds nothing";
            return require(forbidden.is_some(), stated.span(), message);
        };
        let metres = self.at.map_or(0.0, |at| sphere::metres(at, hit.position));
        let wrong = [
            forbidden.map(Placed::span),
            stated
                .kind
                .as_ref()
                .filter(|kind| ***kind != hit.kind)
                .map(Placed::span),
            stated
                .name
                .as_ref()
                .filter(|name| ***name != hit.name)
                .map(Placed::span),
            stated
                .town
                .as_ref()
                .filter(|town| Some(&***town) != hit.town.as_ref())
                .map(Placed::span),
            stated
                .at
                .as_ref()
                .filter(|_| metres > plan.pitch / 2.0 + ROUNDING_M)
                .map(Placed::span),
        ];
        let Some(span) = wrong.into_iter().flatten().next() else {
            return Ok(());
        };
        let far = self.at.map(|_| format!(", {metres:.0} m from that node"));
        let message = format!(
            "the search on the disc finds the {} \"{hit}\"{}",
            hit.kind,
            far.unwrap_or_default()
        );
        Err(Mistake::new(span, message))
    }
}
