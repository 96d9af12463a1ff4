//! A row's geometry in the source's own coordinates, in flat buffers.

use std::f64::consts::TAU;

use geozero::GeomProcessor;
use geozero::error::{GeozeroError, Result as Processed};

use crate::Shape;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;

pub(crate) type Coordinate = [f64; 2];

/// What a run of coordinates is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Points,
    Line,
    Shell,
    /// A hole in the shell before it.
    Hole,
    /// A ring of a Shapefile, which does not say what lies in what.
    Ring,
}

impl Role {
    pub(crate) fn shape(self) -> Shape {
        match self {
            Self::Points => Shape::Point,
            Self::Line => Shape::Line,
            Self::Shell | Self::Hole | Self::Ring => Shape::Area,
        }
    }

    /// The role of a polygon's ring.
    pub(crate) fn of_ring(index: usize) -> Self {
        if index == 0 { Self::Shell } else { Self::Hole }
    }
}

#[derive(Default)]
pub(crate) struct Figure {
    coordinates: Vec<Coordinate>,
    parts: Vec<(Role, usize)>,
    /// The coordinate system that the geometry names for itself.
    pub(crate) system: Option<String>,
}

impl Figure {
    pub(crate) fn clear(&mut self) {
        self.coordinates.clear();
        self.parts.clear();
        self.system = None;
    }

    /// Takes note of PostGIS's code for the system, in which 0 stands for none.
    pub(crate) fn state_srid(&mut self, code: u32) {
        self.system = (code > 0).then(|| format!("EPSG:{code}"));
    }

    pub(crate) fn push(&mut self, coordinate: Coordinate) -> Decoded {
        if self.coordinates.len() >= limits::POINTS {
            return Err(Flaw::Fatal(limits::too_many_points()));
        }
        self.coordinates.push(coordinate);
        Ok(())
    }

    /// Makes a part of the coordinates pushed since the last one, if there are any.
    pub(crate) fn end_part(&mut self, role: Role) {
        if self.coordinates.len() > self.open_part() {
            self.parts.push((role, self.coordinates.len()));
        }
    }

    fn open_part(&self) -> usize {
        self.parts.last().map_or(0, |&(_, end)| end)
    }

    pub(crate) fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// The roles of the parts from this one on, for a format that learns them late.
    pub(crate) fn roles_from(&mut self, first: usize) -> impl Iterator<Item = &mut Role> {
        self.parts[first..].iter_mut().map(|(role, _)| role)
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = (Role, &[Coordinate])> {
        let mut start = 0;
        self.parts.iter().map(move |&(role, end)| {
            (
                role,
                &self.coordinates[std::mem::replace(&mut start, end)..end],
            )
        })
    }

    /// Replaces the last `count` coordinates, which are circular arcs of three points each, by chords.
    pub(crate) fn flatten_arcs(&mut self, count: usize) -> Decoded {
        let controls = self
            .coordinates
            .split_off((self.coordinates.len() + 1).saturating_sub(count.max(1)));
        let (arcs, odd) = controls.as_chunks::<2>();
        if !odd.is_empty() {
            return Err(Flaw::bad("a circular arc lacks its end"));
        }
        for &[through, end] in arcs {
            let start = self.coordinates.last().copied().unwrap_or(through);
            self.push_arc([start, through, end])?;
        }
        Ok(())
    }

    fn push_arc(&mut self, [start, through, end]: [Coordinate; 3]) -> Decoded {
        const STEP: f64 = TAU / 90.0;
        let [[bx, by], [cx, cy]] = [through, end].map(|[x, y]| [x - start[0], y - start[1]]);
        let (turn, b, c) = (
            2.0 * (bx * cy - by * cx),
            bx * bx + by * by,
            cx * cx + cy * cy,
        );
        let (x, y, sweep) = if start == end {
            (bx / 2.0, by / 2.0, TAU)
        } else if turn.abs() > 1e-9 * (b + c) {
            let (x, y) = ((cy * b - by * c) / turn, (bx * c - cx * b) / turn);
            let left = ((cy - y).atan2(cx - x) - (-y).atan2(-x)).rem_euclid(TAU);
            (x, y, if turn > 0.0 { left } else { left - TAU })
        } else {
            return self.push(end);
        };
        let steps = (sweep.abs() / STEP).ceil();
        for step in 1..steps as u32 {
            let (sin, cos) = (sweep * f64::from(step) / steps).sin_cos();
            self.push([
                start[0] + x - x * cos + y * sin,
                start[1] + y - x * sin - y * cos,
            ])?;
        }
        self.push(end)
    }

    /// Reads well-known binary: ISO, PostGIS's extended form, or behind a GeoPackage header.
    pub(crate) fn read_wkb(&mut self, bytes: &[u8]) -> Decoded {
        const HAS_SRID: u8 = 0x20;
        let mut bytes = without_geopackage_header(bytes).ok_or_else(|| Flaw::bad(MALFORMED))?;
        match *bytes {
            [0, flags, _, _, _, a, b, c, d, ..] | [1, _, _, _, flags, d, c, b, a, ..]
                if flags & HAS_SRID != 0 =>
            {
                self.state_srid(u32::from_be_bytes([a, b, c, d]));
            }
            _ => {}
        }
        self.process(|builder| match *bytes {
            [] => Ok(()),
            [0, 1..=255, ..] | [1, _, _, _, 1..=255, ..] => {
                geozero::wkb::process_ewkb_geom(&mut bytes, builder)
            }
            _ => geozero::wkb::process_wkb_geom(&mut bytes, builder),
        })
    }

    fn process(&mut self, read: impl FnOnce(&mut Builder) -> Processed<()>) -> Decoded {
        let mut builder = Builder {
            figure: self,
            rings: None,
            in_compound: false,
            arc_size: 0,
            depth: 0,
            flaw: None,
        };
        read(&mut builder).map_err(|error| {
            builder.flaw.unwrap_or_else(|| match error {
                GeozeroError::Geometry(cause) => Flaw::Bad(format!("{MALFORMED}: {cause}")),
                _ => Flaw::bad(MALFORMED),
            })
        })
    }
}

const MALFORMED: &str = "the geometry is malformed";

/// The header's byte order need not be the geometry's, but geozero would take it for both.
fn without_geopackage_header(bytes: &[u8]) -> Option<&[u8]> {
    const ENVELOPE_SIZES: [usize; 5] = [0, 32, 48, 48, 64];
    let [b'G', b'P', _, flags, ..] = *bytes else {
        return Some(bytes);
    };
    let envelope = ENVELOPE_SIZES.get(usize::from(flags >> 1 & 7))?;
    bytes.get(8 + envelope..).filter(|rest| !rest.is_empty())
}

/// How deeply a text's brackets nest.
pub(crate) fn depth(text: &str) -> usize {
    let (mut open, mut deepest) = (0_usize, 0);
    for byte in text.bytes() {
        match byte {
            b'(' | b'[' => open += 1,
            b')' | b']' => open = open.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}

struct Builder<'a> {
    figure: &'a mut Figure,
    /// Inside a polygon, the rings it has so far.
    rings: Option<usize>,
    in_compound: bool,
    arc_size: usize,
    depth: usize,
    flaw: Option<Flaw>,
}

impl Builder<'_> {
    fn check(&mut self, outcome: Decoded) -> Processed<()> {
        outcome.map_err(|flaw| {
            self.flaw = Some(flaw);
            GeozeroError::GeometryFormat
        })
    }

    fn end_curve(&mut self) -> Processed<()> {
        if !self.in_compound {
            self.figure
                .end_part(self.rings.map_or(Role::Line, Role::of_ring));
            self.rings = self.rings.map(|rings| rings + 1);
        }
        Ok(())
    }

    fn set_rings(&mut self, rings: Option<usize>) -> Processed<()> {
        self.rings = rings;
        Ok(())
    }
}

impl GeomProcessor for Builder<'_> {
    fn xy(&mut self, x: f64, y: f64, _: usize) -> Processed<()> {
        let outcome = self.figure.push([x, y]);
        self.check(outcome)
    }

    fn empty_point(&mut self, _: usize) -> Processed<()> {
        Ok(())
    }

    fn point_end(&mut self, _: usize) -> Processed<()> {
        self.figure.end_part(Role::Points);
        Ok(())
    }

    fn multipoint_end(&mut self, index: usize) -> Processed<()> {
        self.point_end(index)
    }

    fn linestring_end(&mut self, _: bool, _: usize) -> Processed<()> {
        self.end_curve()
    }

    fn circularstring_begin(&mut self, size: usize, _: usize) -> Processed<()> {
        self.arc_size = size;
        Ok(())
    }

    fn circularstring_end(&mut self, _: usize) -> Processed<()> {
        let outcome = self.figure.flatten_arcs(self.arc_size);
        self.check(outcome).and_then(|()| self.end_curve())
    }

    fn compoundcurve_begin(&mut self, _: usize, _: usize) -> Processed<()> {
        self.in_compound = true;
        Ok(())
    }

    fn compoundcurve_end(&mut self, _: usize) -> Processed<()> {
        self.in_compound = false;
        self.end_curve()
    }

    fn polygon_begin(&mut self, _: bool, _: usize, _: usize) -> Processed<()> {
        self.set_rings(Some(0))
    }

    fn polygon_end(&mut self, _: bool, _: usize) -> Processed<()> {
        self.set_rings(None)
    }

    fn curvepolygon_begin(&mut self, _: usize, _: usize) -> Processed<()> {
        self.set_rings(Some(0))
    }

    fn curvepolygon_end(&mut self, _: usize) -> Processed<()> {
        self.set_rings(None)
    }

    fn triangle_begin(&mut self, _: bool, _: usize, _: usize) -> Processed<()> {
        self.set_rings(Some(0))
    }

    fn triangle_end(&mut self, _: bool, _: usize) -> Processed<()> {
        self.set_rings(None)
    }

    fn geometrycollection_begin(&mut self, _: usize, _: usize) -> Processed<()> {
        self.depth += 1;
        self.check(if self.depth > limits::NESTING {
            Err(Flaw::Fatal(limits::nested_too_deeply()))
        } else {
            Ok(())
        })
    }

    fn geometrycollection_end(&mut self, _: usize) -> Processed<()> {
        self.depth -= 1;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wkb(kind: u32, count: u32, numbers: &[f64]) -> Vec<u8> {
        let head = [1]
            .into_iter()
            .chain(kind.to_le_bytes())
            .chain(count.to_le_bytes());
        head.chain(numbers.iter().flat_map(|number| number.to_le_bytes()))
            .collect()
    }

    #[test]
    fn heights_are_passed_over_in_both_dialects_of_wkb() {
        for kind in [1002, 0x8000_0002] {
            let mut figure = Figure::default();
            figure
                .read_wkb(&wkb(kind, 2, &[1.0, 2.0, 99.0, 3.0, 4.0, 99.0]))
                .unwrap();
            assert_eq!(
                figure.parts().collect::<Vec<_>>(),
                [(Role::Line, &[[1.0, 2.0], [3.0, 4.0]][..])]
            );
        }
    }

    #[test]
    fn a_geopackage_header_has_its_own_byte_order_and_an_envelope_of_any_size() {
        let line = wkb(2, 2, &[14.5, 35.875, 3.0, 4.0]);
        for (flags, envelope) in [(0, 0), (1, 0), (2, 32), (5, 48), (6, 48), (8, 64)] {
            let header = [&[b'G', b'P', 0, flags, 0, 0, 0, 0], &vec![0; envelope][..]].concat();
            let mut figure = Figure::default();
            figure.read_wkb(&[&header[..], &line].concat()).unwrap();
            assert_eq!(
                figure.parts().collect::<Vec<_>>(),
                [(Role::Line, &[[14.5, 35.875], [3.0, 4.0]][..])]
            );
            assert!(figure.read_wkb(&header).is_err());
        }
    }

    #[test]
    fn an_arc_becomes_chords_on_its_circle_on_the_side_of_its_middle_point() {
        for side in [1.0, -1.0] {
            let mut figure = Figure::default();
            figure
                .read_wkb(&wkb(8, 3, &[15.0, 0.0, 10.0, 5.0 * side, 5.0, 0.0]))
                .unwrap();
            let (_, line) = figure.parts().next().unwrap();
            assert_eq!(
                (line[0], line[line.len() - 1], line.len() > 40),
                ([15.0, 0.0], [5.0, 0.0], true)
            );
            assert!(
                line.iter()
                    .all(|[x, y]| ((x - 10.0).hypot(*y) - 5.0).abs() < 1e-9 && y * side >= 0.0)
            );
        }
    }

    #[test]
    fn endless_nesting_is_refused_before_the_stack_overflows() {
        let binary = Figure::default().read_wkb(&wkb(7, 1, &[]).repeat(100_000));
        let text = super::super::wkt::read(
            &"GEOMETRYCOLLECTION(".repeat(100_000),
            &mut Figure::default(),
        );
        assert!(matches!(
            (binary, text),
            (Err(Flaw::Fatal(_)), Err(Flaw::Fatal(_)))
        ));
    }
}
