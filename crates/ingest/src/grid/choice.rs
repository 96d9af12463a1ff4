//! Picks the smallest aligned grid that holds the data.

use super::settings::MOST_PARCELS;
use super::{Grid, GridLevel, GridSettings, TURN};
use crate::model::extent::Window;
use crate::{Eighths, Error, Position, Result};

/// Gives even a village three levels.
const FEWEST_PARCELS: u32 = 16;
/// The most default parcels that fit the Earth: 171 by 256 degrees.
const MOST_DEFAULT_PARCELS: u32 = 8192;

/// The data along one axis, and the room that the Earth leaves there, in eighths.
#[derive(Clone, Copy)]
struct Axis {
    low: i64,
    high: i64,
    latitude: bool,
}

#[derive(Clone, Copy)]
struct Fit {
    edge: i64,
    size: i64,
    count: u32,
}

impl Axis {
    fn new([low, high]: [i64; 2], latitude: bool) -> Self {
        // A position is coarser than an eighth, so data on a parcel's edge may seem just past it.
        let eighths = |value: i64| value * i64::from(Eighths::PER_DEGREE);
        let low = (eighths(low) + eighths(1)).div_euclid(Position::PER_DEGREE);
        let high = -(eighths(1) - eighths(high)).div_euclid(Position::PER_DEGREE);
        Self {
            low,
            high: high.max(low),
            latitude,
        }
    }

    fn room(self) -> i64 {
        i64::from(if self.latitude { TURN / 2 } else { TURN })
    }

    /// Places `count` parcels on the coarsest grid line that still holds the data, so that
    /// upper levels stay put when the data grows a little between releases.
    fn fit(self, size: i64, count: u32, fixed_edge: Option<Eighths>) -> Option<Fit> {
        let length = size * i64::from(count);
        let pole = self.room() / 2;
        let on_earth = |edge: i64| {
            if self.latitude || length == self.room() {
                edge.clamp(-pole, pole - length)
            } else {
                edge
            }
        };
        let is_round = !self.latitude && length == self.room();
        let holds = |edge: &i64| is_round || *edge <= self.low && self.high <= edge + length;
        let edge = match fixed_edge.map(|edge| i64::from(edge.0)) {
            _ if length > self.room() => None,
            Some(edge) if self.latitude => {
                Some(edge).filter(|edge| holds(edge) && edge + length <= pole)
            }
            Some(edge) => [edge, edge + self.room(), edge - self.room()]
                .into_iter()
                .find(holds),
            None => (0..=count.ilog2())
                .rev()
                .map(|power| on_earth(self.low - self.low.rem_euclid(size << power)))
                .chain([on_earth(self.low)])
                .find(holds),
        };
        edge.map(|edge| Fit { edge, size, count })
    }

    /// The finest fit with parcels of at least `least`; parcel corners must stay whole eighths.
    fn stretched(self, least: i64) -> Option<Fit> {
        let span = self.high - self.low;
        let enough = ((span / least) as u32)
            .next_power_of_two()
            .clamp(FEWEST_PARCELS, MOST_DEFAULT_PARCELS);
        let size = |count: u32| least.max((span + i64::from(count) - 1) / i64::from(count));
        (0..=enough.ilog2())
            .rev()
            .find_map(|power| self.fit(size(1 << power), 1 << power, None))
    }
}

impl Grid {
    /// The grid that these settings give whatever the data, but for its place on Earth. There is
    /// none unless they fix the number of parcels.
    #[doc(hidden)]
    pub fn foreseen(settings: &GridSettings) -> Option<Self> {
        settings.parcels.and(settings.check().ok())?;
        let anywhere = GridSettings {
            origin: None,
            ..settings.clone()
        };
        Self::choose(&anywhere, Window::from_degrees([0.0; 4])?).ok()
    }

    /// The grid for data inside `extent`. The settings have been checked.
    pub(crate) fn choose(settings: &GridSettings, extent: Window) -> Result<Self> {
        let axes = [
            Axis::new(extent.latitudes, true),
            Axis::new(extent.longitudes, false),
        ];
        let sizes = settings.parcel().map(|size| i64::from(size.0));
        let fit_both = |counts: [u32; 2]| {
            let fit = |axis: usize| {
                axes[axis].fit(
                    sizes[axis],
                    counts[axis],
                    settings.corner().map(|corner| corner[axis]),
                )
            };
            Some([fit(0)?, fit(1)?])
        };
        let fewest = settings
            .top_shift()
            .map_or(FEWEST_PARCELS, |shift| 1 << shift);
        let fitted = match settings.parcels {
            Some(counts) => fit_both(counts),
            None => (fewest.ilog2()..=MOST_PARCELS.ilog2()).find_map(|power| {
                // Square, unless the Earth has no room for that along one axis.
                let counts = [0, 1].map(|axis| {
                    (1_u32 << power).min(1 << (axes[axis].room() / sizes[axis]).max(1).ilog2())
                });
                fit_both(counts)
            }),
        };
        let free = settings.parcel_seconds.is_none()
            && settings.origin.is_none()
            && settings.parcels.is_none();
        let enlarge = || {
            let columns = axes[1].stretched(sizes[1]).filter(|_| free)?;
            Some([
                axes[0].stretched(columns.size * sizes[0] / sizes[1])?,
                columns,
            ])
        };
        let fits = fitted
            .or_else(enlarge)
            .filter(|fits| settings.levels.is_none() || fits.iter().all(|fit| fit.count >= fewest));
        let Some([rows, columns]) = fits else {
            let cause = format!(
                "no grid with these settings holds the data, which spans {extent}; change them, or set `clip`"
            );
            return Err(Error::setting("grid", cause));
        };
        let half_turn = i64::from(TURN / 2);
        Ok(Self {
            south: Eighths(rows.edge as i32),
            west: Eighths(((columns.edge + half_turn).rem_euclid(TURN.into()) - half_turn) as i32),
            parcel_height: Eighths(rows.size as i32),
            parcel_width: Eighths(columns.size as i32),
            rows: rows.count,
            columns: columns.count,
            levels: levels(settings, rows, columns),
            enlarged: fitted.is_none(),
        })
    }
}

fn levels(settings: &GridSettings, rows: Fit, columns: Fit) -> Vec<GridLevel> {
    let [height, width] = GridSettings::DEFAULT_PARCEL.map(|size| i64::from(size.0));
    // The nearest power of two to the ratio of the sides, from the ratio of the areas.
    const BIAS: u32 = 16;
    let finest_scale = (((rows.size * columns.size) << BIAS) / (height * width))
        .ilog2()
        .div_ceil(2) as i8
        - BIAS as i8 / 2;
    let shifts = settings
        .shifts()
        .take_while(|&shift| u32::from(shift) <= rows.count.min(columns.count).ilog2());
    let level = |(number, shift): (i8, u8)| GridLevel {
        number,
        shift,
        scale: finest_scale + shift as i8,
    };
    match &settings.levels {
        Some(numbers) => numbers.iter().copied().zip(shifts).map(level).collect(),
        None => shifts.map(|shift| level((shift as i8, shift))).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(settings: &GridSettings, corners: [f64; 4]) -> Result<Grid> {
        settings.check()?;
        Grid::choose(settings, Window::from_degrees(corners).unwrap())
    }

    fn default_for(corners: [f64; 4]) -> Grid {
        chosen(&GridSettings::default(), corners).unwrap()
    }

    #[test]
    fn a_town_gets_three_levels_of_the_commercial_parcel() {
        let grid = default_for([7.40, 43.72, 7.45, 43.75]);
        assert_eq!(
            (
                grid.parcel_height,
                grid.parcel_width,
                grid.rows,
                grid.columns
            ),
            (Eighths(600), Eighths(900), 16, 16)
        );
        assert_eq!(
            (grid.west.degrees(), grid.south.0),
            (7.0, 43 * 28_800 + 40 * 480)
        );
        let levels: Vec<_> = grid
            .levels
            .iter()
            .map(|level| (level.number, level.shift, level.scale))
            .collect();
        assert_eq!(levels, [(0, 0, 0), (2, 2, 2), (4, 4, 4)]);
    }

    #[test]
    fn the_commercial_disc_s_lookup_holds_on_its_grid() {
        let settings = GridSettings {
            origin: Some([90.0, -50.0]),
            parcels: Some([4096, 4096]),
            ..Default::default()
        };
        let grid = chosen(&settings, [144.0, -38.0, 145.0, -37.0]).unwrap();
        let cell = grid.cell(grid.point(Position::from_degrees(144.963_058, -37.813_629).unwrap()));
        assert_eq!((cell.column, cell.row, grid.levels.len()), (1758, 584, 7));
    }

    #[test]
    fn data_on_both_sides_of_180_degrees_gets_a_small_grid() {
        let grid = default_for([179.9, 10.0, -179.9, 10.1]);
        assert_eq!(grid.columns, 16);
        let x = |lon| grid.point(Position::from_degrees(lon, 10.0).unwrap()).x;
        assert_eq!(
            (x(180.0), x(-179.968_75) - x(179.968_75)),
            (x(-180.0), 2 * Grid::UNITS)
        );
    }

    #[test]
    fn the_whole_world_gets_a_larger_parcel() {
        let grid = default_for([-180.0, -90.0, 180.0, 90.0]);
        assert!(grid.enlarged && grid.wraps());
        assert_eq!(
            (
                grid.rows,
                grid.columns,
                grid.west.degrees(),
                grid.south.degrees()
            ),
            (512, 1024, -180.0, -90.0)
        );
        assert_eq!(grid.levels[0].scale, 4);
    }

    #[test]
    fn a_grid_round_the_earth_holds_data_across_180_degrees() {
        let settings = GridSettings {
            parcel_seconds: Some([632.75, 1265.625]),
            ..Default::default()
        };
        let grid = chosen(&settings, [100.0, 10.0, -70.0, 20.0]).unwrap();
        let x = |lon| grid.point(Position::from_degrees(lon, 10.0).unwrap()).x;
        assert!(grid.wraps());
        assert_eq!([x(-90.0), x(135.0)], [256, 896].map(|it| it * Grid::UNITS));
    }

    #[test]
    fn every_extent_is_held_by_a_grid_on_earth() {
        let longitudes = [
            -180.0, -179.99, -100.3, -0.01, 0.0, 33.3, 120.0, 179.9, 180.0,
        ];
        let latitudes = [-90.0, -89.99, -45.1, 0.0, 0.02, 83.6, 89.999, 90.0];
        for (west, east) in longitudes
            .iter()
            .flat_map(|&west| longitudes.map(|east| (west, east)))
        {
            for (south, north) in latitudes
                .iter()
                .flat_map(|&south| latitudes.map(|north| (south, north)))
                .filter(|(s, n)| s <= n)
            {
                let grid = default_for([west, south, east, north]);
                let max = grid.bounds().max;
                assert!(grid.south.degrees() >= -90.0 && grid.degrees(max)[1] <= 90.000_001);
                for (lon, lat) in [(west, south), (east, north)] {
                    let point = grid.point(Position::from_degrees(lon, lat).unwrap());
                    assert!(
                        (0..=max.x).contains(&point.x) && (0..=max.y).contains(&point.y),
                        "{lon},{lat} in {grid:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_forbidden_grid_is_refused_by_key() {
        let refusal = |settings: GridSettings| {
            chosen(&settings, [0.0, 0.0, 1.0, 1.0])
                .unwrap_err()
                .to_string()
        };
        assert!(
            refusal(GridSettings {
                parcels: Some([12, 16]),
                ..Default::default()
            })
            .starts_with("grid.parcels: ")
        );
        assert!(
            refusal(GridSettings {
                levels: Some(vec![0, 32]),
                ..Default::default()
            })
            .contains("§6.1.1")
        );
        assert!(
            refusal(GridSettings {
                parcels: Some([4, 4]),
                ..Default::default()
            })
            .contains("holds the data")
        );
    }
}
