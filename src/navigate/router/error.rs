//! Why there is no route.

use std::fmt;

/// One of a route's two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Where it starts.
    Start,
    /// Where it ends.
    Destination,
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Start => "start",
            Self::Destination => "destination",
        })
    }
}

/// Why a [`Router`](super::Router) gives no route.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RouteError {
    /// A position is not on Earth, or the snap radius is out of range.
    #[error("{0}")]
    BadRequest(String),
    /// The image holds no drivable road.
    #[error("no route: the image has no routing data")]
    NoRoutingData,
    /// A position is too far from every drivable road.
    #[error("no route: the {end} {},{} is more than {radius_m} m from any drivable road", position[0], position[1])]
    #[non_exhaustive]
    FarFromRoad {
        /// Which position.
        end: End,
        /// Its longitude and latitude.
        position: [f64; 2],
        /// How far the router looked.
        radius_m: f64,
    },
    /// No legal way leads from the start to the destination.
    #[error("no route: {}", cut_off(*end, *links))]
    #[non_exhaustive]
    NoRoute {
        /// The end around which the search ran out of roads.
        end: End,
        /// How many links can be reached from the start, or lead to the destination.
        links: usize,
    },
    /// The image cannot be read.
    #[error(transparent)]
    Image(#[from] kiwic_emit::Error),
}

fn cut_off(end: End, links: usize) -> String {
    let roads = if links == 1 {
        "1 link".into()
    } else {
        format!("{links} links")
    };
    let part = match end {
        End::Start => format!("a car at the start can reach only {roads}, and not the destination"),
        End::Destination => {
            format!("a car can reach the destination from only {roads}, and not from the start")
        }
    };
    format!("{part}: the roads do not meet, or one-ways, barriers or turn bans are in the way")
}

impl RouteError {
    /// Whether this answers the request, rather than being a failure to work on it.
    pub fn is_answer(&self) -> bool {
        !matches!(self, Self::BadRequest(_) | Self::Image(_))
    }
}

impl From<RouteError> for crate::Error {
    fn from(error: RouteError) -> Self {
        match error {
            RouteError::BadRequest(_) => Self::usage(error),
            RouteError::Image(error) => error.into(),
            _ => Self::data(error),
        }
    }
}
