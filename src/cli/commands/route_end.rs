//! An end of a route on the command line: a position, or something to search for.

use std::path::Path;
use std::str::FromStr;

use kiwic_emit::Image;

use super::search::in_image;
use crate::Error;
use crate::base::position::{LonLat, PositionError};
use crate::cli::console;
use crate::navigate::search::{Hit, Query, Searcher};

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
        let mut query = Query::new(text);
        (query.near, query.limit) = (positions[1 - side], 1);
        let found = Searcher::new(image).and_then(|mut searcher| searcher.search(&query));
        let option = ["--from", "--to"][side];
        let hit = found.map_err(|error| in_image(path, error))?.pop();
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
