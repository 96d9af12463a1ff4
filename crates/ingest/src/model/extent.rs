//! Where data lies on a round Earth: which way a shape goes at 180 degrees, and the box round it.

use std::fmt;

use crate::Position;

/// A box in the unit of a [`Position`]. Its east edge is past 180 degrees if it crosses there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Window {
    pub longitudes: [i64; 2],
    pub latitudes: [i64; 2],
}

impl Window {
    /// Whether a position lies inside or on the edge.
    #[inline]
    pub fn holds(self, position: Position) -> bool {
        self.holds_box([position; 2])
    }

    /// The same for all of a box, given by its least and its greatest corner.
    #[inline]
    pub fn holds_box(self, [low, high]: [Position; 2]) -> bool {
        let spans = |[from, to]: [i64; 2], [low, high]: [i64; 2]| (from <= low) & (high <= to);
        let turned = |turn| {
            spans(
                self.longitudes,
                [low.lon, high.lon].map(|lon| i64::from(lon) + turn),
            )
        };
        spans(self.latitudes, [low.lat, high.lat].map(i64::from))
            & (turned(0) | turned(Position::TURN) | turned(-Position::TURN))
    }

    /// From west, south, east and north; east may be less than west, or past 180 degrees.
    pub fn from_degrees([west, south, east, north]: [f64; 4]) -> Option<Self> {
        let east = if east < west { east + 360.0 } else { east };
        let on_earth = west.abs() <= 180.0
            && east - west <= 360.0
            && -90.0 <= south
            && south <= north
            && north <= 90.000_000_01;
        let scaled = |ends: [f64; 2]| {
            ends.map(|degrees| (degrees * Position::PER_DEGREE as f64).round() as i64)
        };
        on_earth.then(|| Self {
            longitudes: scaled([west, east]),
            latitudes: scaled([south, north]),
        })
    }

    /// With the 40 km round it, from where a town may give its name to what lies inside.
    pub fn surroundings(self) -> Self {
        const MARGIN: i64 = Position::PER_DEGREE * 36 / 100;
        let ([west, east], [south, north]) = (self.longitudes, self.latitudes);
        let degrees = south.abs().max(north.abs()) as f64 / Position::PER_DEGREE as f64;
        let margin = (MARGIN as f64 / degrees.min(80.0).to_radians().cos()) as i64;
        Self {
            longitudes: [west - margin, east + margin],
            latitudes: [south - MARGIN, north + MARGIN],
        }
    }

    /// What the two have in common: up to two boxes, as they may meet on both sides of the Earth.
    pub fn common(self, other: Self) -> impl Iterator<Item = Self> {
        let overlap = |a: [i64; 2], b: [i64; 2]| {
            Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|[low, high]| low <= high)
        };
        [0, Position::TURN, -Position::TURN]
            .into_iter()
            .filter_map(move |turn| {
                let longitudes = overlap(self.longitudes, other.longitudes.map(|lon| lon + turn))?;
                Some(Self {
                    longitudes,
                    latitudes: overlap(self.latitudes, other.latitudes)?,
                })
            })
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [[west, east], [south, north]] = [self.longitudes, self.latitudes]
            .map(|ends| ends.map(|end| end as f64 / Position::PER_DEGREE as f64));
        write!(
            f,
            "{west},{south} to {},{north}",
            if east > 180.0 { east - 360.0 } else { east }
        )
    }
}

/// A line or ring, read so that its longitudes never jump.
#[derive(Clone, Copy)]
pub(crate) struct Course<'a> {
    positions: &'a [Position],
    /// Whether a step of over 180 degrees means the short way round.
    crosses: bool,
    pub longitudes: [i64; 2],
    pub latitudes: [i64; 2],
}

impl<'a> Course<'a> {
    /// A line takes the short way, unless it runs from one edge of the world to the other.
    pub fn of_line(positions: &'a [Position]) -> Self {
        let flat = Self::measured(positions, false);
        if flat.may_cross() {
            Self::measured(positions, true)
        } else {
            flat
        }
    }

    /// A ring takes the short way only where that is plainly meant: it then still closes, which
    /// a ring round a pole does not, and neither the step nor the ring spans a quarter of the Earth.
    pub fn of_ring(positions: &'a [Position]) -> Self {
        const QUARTER_TURN: i64 = Position::TURN / 4;
        let flat = Self::measured(positions, false);
        let steps = || {
            positions.windows(2).map(|pair| {
                (
                    pair[0].east_to(pair[1]),
                    i64::from(pair[1].lon) - i64::from(pair[0].lon),
                )
            })
        };
        let crosses = flat.may_cross()
            && flat.latitudes[1] - flat.latitudes[0] < QUARTER_TURN
            && steps().all(|(short, plain)| short == plain || short.abs() < QUARTER_TURN)
            && steps().map(|(short, _)| short).sum::<i64>() == 0;
        if crosses {
            Self::measured(positions, true)
        } else {
            flat
        }
    }

    fn may_cross(&self) -> bool {
        self.longitudes[1] - self.longitudes[0] > Position::HALF_TURN
            && self
                .positions
                .iter()
                .any(|position| i64::from(position.lon).abs() != Position::HALF_TURN)
    }

    fn measured(positions: &'a [Position], crosses: bool) -> Self {
        let nothing = [Position::TURN << 20, -Position::TURN << 20];
        let mut course = Self {
            positions,
            crosses,
            longitudes: nothing,
            latitudes: nothing,
        };
        for (lon, lat) in course.positions() {
            course.longitudes = [course.longitudes[0].min(lon), course.longitudes[1].max(lon)];
            course.latitudes = [
                course.latitudes[0].min(lat.into()),
                course.latitudes[1].max(lat.into()),
            ];
        }
        course
    }

    /// Longitude and latitude of each position. A line that winds round the Earth more than once
    /// jumps back rather than leave the lattice's range.
    pub fn positions(self) -> impl ExactSizeIterator<Item = (i64, i32)> + use<'a> {
        let mut before = self
            .positions
            .first()
            .map(|&first| (first, i64::from(first.lon)))
            .unwrap_or_default();
        self.positions.iter().map(move |&position| {
            let lon = if self.crosses {
                before.1 + before.0.east_to(position)
            } else {
                position.lon.into()
            };
            before = (
                position,
                if lon.abs() > 3 * Position::HALF_TURN {
                    position.lon.into()
                } else {
                    lon
                },
            );
            (before.1, position.lat)
        })
    }

    pub fn window(&self) -> Window {
        Window {
            longitudes: self.longitudes,
            latitudes: self.latitudes,
        }
    }
}

/// Gives a ring that circles a pole, as polar projections draw one, its way along 180 degrees to
/// the pole and back.
pub(crate) fn close_over_pole(ring: &mut Vec<Position>) {
    const POLAR: i32 = 60 * Position::PER_DEGREE as i32;
    let side = ring.first().map_or(0, |first| first.lat.signum());
    if !ring.iter().all(|position| position.lat * side >= POLAR) {
        return;
    }
    let span = |at: usize| (i64::from(ring[at + 1].lon) - i64::from(ring[at].lon)).abs();
    let mut jumps = (0..ring.len().saturating_sub(1)).filter(|&at| span(at) > Position::HALF_TURN);
    let (Some(at), None) = (jumps.next(), jumps.next()) else {
        return;
    };
    // A step from one edge of the world to the other is the ring's own way over the pole.
    if span(at) == Position::TURN {
        return;
    }
    let (from, to) = (ring[at], ring[at + 1]);
    let edge = from.lon.signum() * Position::HALF_TURN as i32;
    let share = f64::from(edge - from.lon) / from.east_to(to) as f64;
    let lat = from.lat + (f64::from(to.lat - from.lat) * share) as i32;
    let pole = side * (Position::HALF_TURN / 2) as i32;
    let detour = [(edge, lat), (edge, pole), (-edge, pole), (-edge, lat)];
    ring.splice(
        at + 1..at + 1,
        detour.map(|(lon, lat)| Position { lon, lat }),
    );
}

/// Gathers the smallest box that holds many windows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hull {
    /// The longitudes in use, from the west, with gaps of at least [`Self::GAP`] between them.
    stretches: Vec<[i64; 2]>,
    latitudes: Option<[i64; 2]>,
}

impl Hull {
    const GAP: i64 = Position::PER_DEGREE;

    pub fn add(&mut self, window: Window) {
        let ([low, high], [south, north]) = (window.longitudes, window.latitudes);
        if low > high {
            return;
        }
        self.latitudes = Some(self.latitudes.map_or([south, north], |known| {
            [known[0].min(south), known[1].max(north)]
        }));
        let turn = (low + Position::HALF_TURN).div_euclid(Position::TURN) * Position::TURN;
        self.cover(low - turn, (high - turn).min(Position::HALF_TURN));
        if high - turn > Position::HALF_TURN {
            self.cover(
                -Position::HALF_TURN,
                (high - turn - Position::TURN).min(Position::HALF_TURN),
            );
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for &longitudes in &other.stretches {
            self.add(Window {
                longitudes,
                latitudes: other.latitudes.unwrap_or_default(),
            });
        }
    }

    fn cover(&mut self, low: i64, high: i64) {
        let first = self
            .stretches
            .partition_point(|stretch| stretch[1] + Self::GAP < low);
        let end = self
            .stretches
            .partition_point(|stretch| stretch[0] - Self::GAP <= high);
        if first == end {
            self.stretches.insert(first, [low, high]);
        } else {
            self.stretches[first] = [
                low.min(self.stretches[first][0]),
                high.max(self.stretches[end - 1][1]),
            ];
            self.stretches.drain(first + 1..end);
        }
    }

    /// Everything but the widest gap between longitudes, or `None` without data.
    pub fn window(&self) -> Option<Window> {
        let plain = [self.stretches.first()?[0], self.stretches.last()?[1]];
        let across = self
            .stretches
            .windows(2)
            .map(|pair| [pair[1][0], pair[0][1] + Position::TURN]);
        let longitudes = std::iter::once(plain)
            .chain(across)
            .min_by_key(|[west, east]| east - west)?;
        Some(Window {
            longitudes,
            latitudes: self.latitudes?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(degrees: &[[f64; 2]]) -> Vec<Position> {
        degrees
            .iter()
            .map(|&[lon, lat]| Position::from_degrees(lon, lat).unwrap())
            .collect()
    }

    #[test]
    fn the_extent_crosses_180_degrees_where_that_is_smaller() {
        let around = |longitudes: &[f64]| {
            let mut extent = Hull::default();
            longitudes
                .iter()
                .for_each(|&lon| extent.add(Course::of_line(&path(&[[lon, 5.0]])).window()));
            extent.window().unwrap().to_string()
        };
        assert_eq!(around(&[172.0, -157.0, 177.5]), "172,5 to -157,5");
        assert_eq!(around(&[-60.0, 0.0, 90.0]), "-60,5 to 90,5");
    }

    #[test]
    fn a_ring_round_a_pole_keeps_its_long_edge() {
        let ring = path(&[
            [-180.0, -90.0],
            [180.0, -90.0],
            [180.0, -80.0],
            [60.0, -70.0],
            [-60.0, -70.0],
            [-180.0, -80.0],
            [-180.0, -90.0],
        ]);
        assert_eq!(
            Course::of_ring(&ring).window().to_string(),
            "-180,-90 to 180,-70"
        );
    }

    #[test]
    fn a_ring_that_circles_a_pole_is_led_over_it_once() {
        let mut ring = path(&[[0.0, -70.0], [170.0, -80.0], [-170.0, -70.0], [0.0, -70.0]]);
        close_over_pole(&mut ring);
        let detour = [
            [180.0, -75.0],
            [180.0, -90.0],
            [-180.0, -90.0],
            [-180.0, -75.0],
        ];
        assert_eq!(ring[2..6], path(&detour));
        close_over_pole(&mut ring);
        assert_eq!(ring.len(), 8);
    }

    #[test]
    fn a_small_ring_across_180_degrees_takes_the_short_way() {
        let ring = path(&[
            [179.0, 0.0],
            [-179.0, 0.0],
            [-179.0, 1.0],
            [179.0, 1.0],
            [179.0, 0.0],
        ]);
        assert_eq!(
            Course::of_ring(&ring).window().to_string(),
            "179,0 to -179,1"
        );
    }
}
