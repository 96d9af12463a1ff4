//! An end of a route on the command line: a position, or something to search for.

use std::path::Path;
use std::str::FromStr;

use kiwic_emit::Image;

use super::search::in_image;
use crate::Error;
use crate::base::position::{LonLat, PositionError};
use crate::cli::console;
use crate::navigate::search::{Hit, Query, SearchError, Searcher};

#[derive(Clone, Debug)]
pub(super) enum RouteEnd {
    Position(LonLat),
    Query(String),
}

impl FromStr for RouteEnd {
    type Err = PositionError;

    /// A position with a mistake is refused, and not searched for. A postal code has only digits.
    fn from_str(text: &str) -> Result<Self, PositionError> {
        let is_numeric = text
            .chars()
            .all(|it| it.is_ascii_digit() || "+-.,; ".contains(it));
        match text.parse() {
            Err(PositionError::Malformed) if !(is_numeric && text.contains(['.', ','])) => {
                Ok(Self::Query(text.into()))
            }
            position => position.map(Self::Position),
        }
    }
}

/// The positions of a start and a destination. Of namesakes, each is the one near the other.
pub(super) fn positions(
    ends: [&RouteEnd; 2],
    image: &Image,
    path: &Path,
) -> Result<[[f64; 2]; 2], Error> {
    let mut positions = ends.map(|end| match end {
        RouteEnd::Position(at) => Some([at.lon, at.lat]),
        RouteEnd::Query(_) => None,
    });
    let mut hits = [None::<Hit>, None];
    // The start is looked up again once the destination is known.
    let order: &[usize] = if positions == [None; 2] {
        &[0, 1, 0]
    } else {
        &[0, 1]
    };
    for &side in order {
        let RouteEnd::Query(text) = ends[side] else {
            continue;
        };
        let found = best(text, positions[1 - side], image);
        let option = ["--from", "--to"][side];
        let hit = found.map_err(|error| in_image(path, error))?;
        let hit =
            hit.ok_or_else(|| Error::data(format!("{option}: nothing found for {text:?}")))?;
        (positions[side], hits[side]) = (Some(hit.access), Some(hit));
    }
    for (word, hit) in ["From", "To"].into_iter().zip(hits) {
        if let Some(hit) = hit {
            let [lon, lat] = hit.position;
            console::note(format_args!(
                "{word}: {hit} ({})  {lon:.5},{lat:.5}",
                hit.kind
            ));
        }
    }
    Ok(positions.map(Option::unwrap_or_default))
}

/// Nearness chooses among results of one kind: a town is not passed over for a street of its name.
fn best(text: &str, near: Option<[f64; 2]>, image: &Image) -> Result<Option<Hit>, SearchError> {
    let (mut searcher, mut query) = (Searcher::new(image)?, Query::new(text));
    let Some(anywhere) = searcher.search(&query)?.into_iter().next() else {
        return Ok(None);
    };
    if near.is_none() {
        return Ok(Some(anywhere));
    }
    query.near = near;
    let mut nearest = searcher.search(&query)?.into_iter();
    Ok(nearest
        .find(|hit| hit.kind == anywhere.kind)
        .or(Some(anywhere)))
}
