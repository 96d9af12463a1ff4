//! Moves a position from its datum to WGS 84 (IOGP Guidance Note 7-2).

use crate::read::gis::geometry::figure::Coordinate;

/// Half axes in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ellipsoid {
    pub(super) major: f64,
    pub(super) minor: f64,
}

impl Ellipsoid {
    pub(super) const WGS84: Self = Self {
        major: 6_378_137.0,
        minor: 6_356_752.314_245,
    };

    /// An inverse flattening of 0 stands for a sphere.
    pub(super) fn flattened(major: f64, inverse_flattening: f64) -> Self {
        let flat = inverse_flattening != 0.0;
        Self {
            major,
            minor: major
                - if flat {
                    major / inverse_flattening
                } else {
                    0.0
                },
        }
    }

    pub(super) fn is_within(self, metres: f64, other: Self) -> bool {
        (self.major - other.major).abs() < metres && (self.minor - other.minor).abs() < metres
    }

    /// Whether a datum on it needs no shift unless one is known. Datums on the ellipsoid of WGS 84
    /// come from satellites, and a sphere only serves to project their degrees.
    pub(super) fn is_global(self) -> bool {
        self.is_within(1.5, Self::WGS84) || self.is_sphere()
    }

    pub(super) fn is_sphere(self) -> bool {
        self.major == self.minor
    }

    fn squared_eccentricity(self) -> f64 {
        1.0 - (self.minor / self.major).powi(2)
    }

    /// The radius of curvature across the meridian, at a latitude in radians.
    fn normal_radius(self, latitude: f64) -> f64 {
        self.major / (1.0 - self.squared_eccentricity() * latitude.sin().powi(2)).sqrt()
    }

    /// The radius of the sphere with the same surface.
    pub(super) fn authalic_radius(self) -> f64 {
        let e2 = self.squared_eccentricity();
        self.major * (1.0 - e2 * (1.0 / 6.0 + e2 * (17.0 / 360.0 + e2 * 67.0 / 3024.0)))
    }

    fn geocentric(self, degrees: Coordinate) -> [f64; 3] {
        let [lon, lat] = degrees.map(f64::to_radians);
        let radius = self.normal_radius(lat);
        [
            radius * lat.cos() * lon.cos(),
            radius * lat.cos() * lon.sin(),
            radius * (1.0 - self.squared_eccentricity()) * lat.sin(),
        ]
    }

    /// Bowring's formula, which near the surface is exact to far less than a millimetre.
    fn degrees(self, [x, y, z]: [f64; 3]) -> Coordinate {
        let (Self { major, minor }, e2, from_axis) =
            (self, self.squared_eccentricity(), x.hypot(y));
        let (sin, cos) = (z * major).atan2(from_axis * minor).sin_cos();
        let north = z + e2 / (1.0 - e2) * minor * sin.powi(3);
        let lat = north.atan2(from_axis - e2 * major * cos.powi(3));
        [y.atan2(x), lat].map(f64::to_degrees)
    }
}

/// Whether the numbers of a shift are other than all zeros.
pub(super) fn moves(numbers: &[f64]) -> bool {
    numbers.iter().any(|&number| number != 0.0)
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shift {
    /// West, south, east and north in degrees. It may cross 180 degrees.
    area: [f64; 4],
    /// Arc seconds east and north.
    offset: [f64; 2],
    /// Metres, arc seconds and parts per million, in the position vector convention.
    helmert: Option<[f64; 7]>,
}

impl Shift {
    /// Two numbers are an offset, three or seven a Helmert transformation, and five or nine both.
    pub(super) fn new(area: [f64; 4], numbers: &[f64]) -> Self {
        let (offset, rest) = match numbers.split_first_chunk() {
            Some((offset, rest)) if [0, 3, 7].contains(&rest.len()) => (*offset, rest),
            _ => ([0.0; 2], numbers),
        };
        let padded = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0.0));
        let helmert = (!rest.is_empty()).then_some(padded);
        Self {
            area,
            offset,
            helmert,
        }
    }

    /// The shifts for numbers that a project or a file gives: one, or none if they move nothing.
    pub(super) fn stated(numbers: &[f64], ellipsoid: Ellipsoid) -> Vec<Self> {
        if ellipsoid.is_global() && !moves(numbers) {
            Vec::new()
        } else {
            vec![Self::new([-180.0, -90.0, 180.0, 90.0], numbers)]
        }
    }

    /// How far a point is from the area, in degrees of latitude.
    pub(super) fn degrees_outside(&self, [lon, lat]: Coordinate) -> f64 {
        let [west, south, east, north] = self.area;
        let width = east - west + if east < west { 360.0 } else { 0.0 };
        let along = (lon - west).rem_euclid(360.0);
        let across = (south - lat).max(lat - north).max(0.0);
        if along <= width {
            return across;
        }
        ((along - width).min(360.0 - along) * lat.to_radians().cos()).hypot(across)
    }

    pub(super) fn apply(&self, [lon, lat]: Coordinate, ellipsoid: Ellipsoid) -> Coordinate {
        let moved = [lon + self.offset[0] / 3600.0, lat + self.offset[1] / 3600.0];
        let Some([dx, dy, dz, rx, ry, rz, ppm]) = self.helmert else {
            return moved;
        };
        let [x, y, z] = ellipsoid.geocentric(moved);
        let [rx, ry, rz] = [rx, ry, rz].map(|seconds| (seconds / 3600.0).to_radians());
        let scale = 1.0 + ppm * 1e-6;
        Ellipsoid::WGS84.degrees([
            dx + scale * (x - rz * y + ry * z),
            dy + scale * (rz * x + y - rx * z),
            dz + scale * (rx * y - ry * x + z),
        ])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_may_cross_180_degrees() {
        let fiji = Shift::new([176.0, -21.0, -178.0, -12.0], &[0.0; 3]);
        let outside = [
            [177.0, -15.0],
            [-179.0, -15.0],
            [181.0, -15.0],
            [177.0, -10.0],
        ]
        .map(|point| fiji.degrees_outside(point));
        assert_eq!(outside, [0.0, 0.0, 0.0, 2.0]);
        assert!(fiji.degrees_outside([0.0, -15.0]) > 160.0);
    }
}
