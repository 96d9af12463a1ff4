//! A quick box round some positions, for passing over what cannot reach into a clip area.

use bincode::{Decode, Encode};

use super::extent::Window;
use crate::Position;

/// Beyond this latitude, a ring that is over half a turn wide may hold the pole.
const POLAR: i64 = 60 * Position::PER_DEGREE;

/// The least and the greatest longitude and latitude, if there is any position.
#[derive(Clone, Copy, Default, Encode, Decode)]
pub(crate) struct Reach(Option<[Position; 2]>);

impl Reach {
    pub fn of(positions: impl IntoIterator<Item = Position>) -> Self {
        let each = positions.into_iter().map(|at| Self(Some([at; 2])));
        each.fold(Self::default(), Self::with)
    }

    pub fn with(self, other: Self) -> Self {
        let (Some([low, high]), Some([other_low, other_high])) = (self.0, other.0) else {
            return Self(self.0.or(other.0));
        };
        let corner = |a: Position, b: Position, pick: fn(i32, i32) -> i32| Position {
            lon: pick(a.lon, b.lon),
            lat: pick(a.lat, b.lat),
        };
        Self(Some([
            corner(low, other_low, i32::min),
            corner(high, other_high, i32::max),
        ]))
    }

    /// Whether there are positions, and no shape through them can touch the window.
    #[inline]
    pub fn misses(self, window: Window) -> bool {
        let Some([low, high]) = self.0 else {
            return false;
        };
        let is_narrow = self.corners().is_some();
        if is_narrow
            && (window.latitudes[0] > high.lat.into() || window.latitudes[1] < low.lat.into())
        {
            return true;
        }
        let [west, east] = window.longitudes;
        if is_narrow && -Position::HALF_TURN < west && east < Position::HALF_TURN {
            return west > high.lon.into() || east < low.lon.into();
        }
        let mut own = Window {
            longitudes: [low.lon, high.lon].map(i64::from),
            latitudes: [low.lat, high.lat].map(i64::from),
        };
        // Such a shape may go either way round the Earth.
        if !is_narrow {
            own.longitudes = [-Position::HALF_TURN, Position::HALF_TURN];
            match own.latitudes {
                [south, _] if south >= POLAR => own.latitudes[1] = Position::HALF_TURN,
                [_, north] if north <= -POLAR => own.latitudes[0] = -Position::HALF_TURN,
                _ => {}
            }
        }
        window.common(own).next().is_none()
    }

    /// The same for a build's clip area, which it may lack.
    pub fn is_outside(self, clip: Option<Window>) -> bool {
        clip.is_some_and(|clip| self.misses(clip))
    }

    /// The corners, unless a shape through the positions may cross 180 degrees.
    pub fn corners(self) -> Option<[Position; 2]> {
        self.0
            .filter(|[low, high]| i64::from(high.lon) - i64::from(low.lon) <= Position::HALF_TURN)
    }

    pub fn is_empty(self) -> bool {
        self.0.is_none()
    }
}
