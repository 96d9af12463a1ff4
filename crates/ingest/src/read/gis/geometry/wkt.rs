//! Geometry as well-known text (ISO 13249-3), with curves and with PostGIS's SRID.

use super::figure::{Figure, Role};
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;
use crate::read::gis::values::wording::excerpt;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Point,
    Line,
    Arcs,
    /// Lines and arcs, end to end.
    Compound,
    Polygon,
    /// With the kind of a member that does not name its own.
    Several(Option<&'static Kind>),
}

const KINDS: [(&str, Kind); 16] = [
    ("POINT", Kind::Point),
    ("LINESTRING", Kind::Line),
    ("LINEARRING", Kind::Line),
    ("CIRCULARSTRING", Kind::Arcs),
    ("COMPOUNDCURVE", Kind::Compound),
    ("POLYGON", Kind::Polygon),
    ("CURVEPOLYGON", Kind::Polygon),
    ("TRIANGLE", Kind::Polygon),
    ("MULTIPOINT", Kind::Several(Some(&Kind::Point))),
    ("MULTILINESTRING", Kind::Several(Some(&Kind::Line))),
    ("MULTICURVE", Kind::Several(Some(&Kind::Line))),
    ("MULTIPOLYGON", Kind::Several(Some(&Kind::Polygon))),
    ("MULTISURFACE", Kind::Several(Some(&Kind::Polygon))),
    ("POLYHEDRALSURFACE", Kind::Several(Some(&Kind::Polygon))),
    ("TIN", Kind::Several(Some(&Kind::Polygon))),
    ("GEOMETRYCOLLECTION", Kind::Several(None)),
];

pub(crate) fn read(text: &str, figure: &mut Figure) -> Decoded {
    if text.len() > limits::POINTS && text.matches(',').count() >= limits::POINTS {
        return Err(Flaw::Fatal(limits::too_many_points()));
    }
    let (srid, rest) = split_srid(text);
    srid.into_iter().for_each(|code| figure.state_srid(code));
    let mut reader = Reader {
        text: Text(rest),
        figure,
        depth: 0,
    };
    reader.geometry(None)?;
    match reader
        .text
        .0
        .trim_matches(|c: char| c == ';' || c.is_whitespace())
    {
        "" => Ok(()),
        _ => Err(reader.text.malformed("its end")),
    }
}

/// Whether a text starts like a geometry with coordinates.
pub(crate) fn starts(text: &str) -> bool {
    let mut text = Text(split_srid(text).1);
    text.kind().is_some() && text.take('(')
}

/// Parts `SRID=4326;POINT(1 2)` into the code and the plain text.
fn split_srid(text: &str) -> (Option<u32>, &str) {
    let parts = text
        .split_at_checked(5)
        .filter(|(key, _)| key.eq_ignore_ascii_case("SRID="));
    match parts.and_then(|(_, rest)| rest.split_once(';')) {
        Some((code, plain)) => (code.trim().parse().ok(), plain),
        None => (None, text),
    }
}

/// What is left to read.
struct Text<'a>(&'a str);

impl<'a> Text<'a> {
    fn take(&mut self, mark: char) -> bool {
        let rest = self.0.trim_ascii_start().strip_prefix(mark);
        rest.map(|rest| self.0 = rest).is_some()
    }

    /// Takes the next word or number if it means something.
    fn take_word<T>(&mut self, meaning: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let text = self.0.trim_ascii_start();
        let ends = |byte: u8| matches!(byte, b',' | b'(' | b')') || byte.is_ascii_whitespace();
        let (word, rest) = text.split_at(text.bytes().position(ends).unwrap_or(text.len()));
        meaning(word).inspect(|_| self.0 = rest)
    }

    fn number(&mut self) -> Option<f64> {
        self.take_word(|word| word.parse().ok())
    }

    /// The mark for heights and measures may be part of the word or follow it.
    fn kind(&mut self) -> Option<Kind> {
        const MARKS: [char; 4] = ['Z', 'M', 'z', 'm'];
        let kind = self.take_word(|word| {
            let word = word.trim_end_matches(MARKS);
            KINDS
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(word))
        })?;
        self.take_word(|word| word.trim_end_matches(MARKS).is_empty().then_some(()));
        Some(kind.1)
    }

    fn malformed(&self, expected: &str) -> Flaw {
        let place = match self.0.trim_start() {
            "" => "the end".into(),
            rest => excerpt(rest),
        };
        Flaw::Bad(format!(
            "the geometry is malformed: expected {expected} at {place}"
        ))
    }
}

struct Reader<'a> {
    text: Text<'a>,
    figure: &'a mut Figure,
    depth: usize,
}

impl Reader<'_> {
    /// Reads `EMPTY`, or members in brackets, and says how many there were.
    fn list(&mut self, mut member: impl FnMut(&mut Self, usize) -> Decoded) -> Decoded<usize> {
        if !self.text.take('(') {
            let empty = self
                .text
                .take_word(|word| word.eq_ignore_ascii_case("EMPTY").then_some(0));
            return empty.ok_or_else(|| self.text.malformed("an opening bracket"));
        }
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(Flaw::Fatal(limits::nested_too_deeply()));
        }
        let mut count = 0;
        while count == 0 || self.text.take(',') {
            member(self, count)?;
            count += 1;
        }
        self.depth -= 1;
        let is_closed = self.text.take(')').then_some(count);
        is_closed.ok_or_else(|| self.text.malformed("a comma or a closing bracket"))
    }

    fn position(&mut self) -> Decoded {
        let (Some(x), Some(y)) = (self.text.number(), self.text.number()) else {
            return Err(self.text.malformed("a number"));
        };
        // A height and a measure.
        self.text.number().and_then(|_| self.text.number());
        self.figure.push([x, y])
    }

    fn geometry(&mut self, usual: Option<Kind>) -> Decoded {
        let kind = self.text.kind().or(usual);
        match kind.ok_or_else(|| self.text.malformed("a type such as LINESTRING"))? {
            Kind::Point => {
                // The points of a MULTIPOINT need no brackets of their own.
                if usual.is_some() && Text(self.text.0).number().is_some() {
                    self.position()?;
                } else if self.list(|reader, _| reader.position())? > 1 {
                    return Err(Flaw::bad(
                        "the geometry is malformed: a point has several positions",
                    ));
                }
                self.figure.end_part(Role::Points);
            }
            Kind::Polygon => {
                self.list(|reader, ring| {
                    reader.inner_curve()?;
                    reader.figure.end_part(Role::of_ring(ring));
                    Ok(())
                })?;
            }
            Kind::Several(usual) => {
                self.list(|reader, _| reader.geometry(usual.copied()))?;
            }
            curve => {
                self.curve(curve)?;
                self.figure.end_part(Role::Line);
            }
        }
        Ok(())
    }

    fn inner_curve(&mut self) -> Decoded {
        let kind = self.text.kind().unwrap_or(Kind::Line);
        self.curve(kind)
    }

    fn curve(&mut self, kind: Kind) -> Decoded {
        match kind {
            Kind::Line => self.list(|reader, _| reader.position()).map(drop),
            Kind::Arcs => {
                let count = self.list(|reader, _| reader.position())?;
                self.figure.flatten_arcs(count)
            }
            Kind::Compound => self.list(|reader, _| reader.inner_curve()).map(drop),
            _ => Err(self.text.malformed("a line or an arc")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> Vec<(Role, Vec<[f64; 2]>)> {
        let mut figure = Figure::default();
        read(text, &mut figure).unwrap();
        figure
            .parts()
            .map(|(role, part)| (role, part.to_vec()))
            .collect()
    }

    #[test]
    fn every_spelling_of_a_geometry_reads_alike() {
        let points = [[1.0, 2.0], [3.0, 40.0]].map(|point| (Role::Points, vec![point]));
        for text in [
            "MULTIPOINT(1 2,3 40)",
            "multipoint z ( (1 2 9) , (+3 4e1 9), EMPTY )",
            "SRID=4326;GEOMETRYCOLLECTIONM(POINTM(1 2 9),POINT EMPTY,POINT ZM (3 40 8 9));",
        ] {
            assert_eq!(parts(text), points, "{text}");
        }
    }

    #[test]
    fn a_ring_of_arcs_and_lines_follows_both() {
        let text =
            "MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(-5 0,0 5,5 0),(5 0,0 -1,-5 0)),
            (0 1,1 1,1 2,0 1)),((7 7,8 7,8 8,7 7)))";
        let found = parts(text);
        let roles: Vec<_> = found.iter().map(|part| part.0).collect();
        assert_eq!(roles, [Role::Shell, Role::Hole, Role::Shell]);
        let (arc, line) = found[0].1.split_at(found[0].1.len() - 2);
        assert!(
            arc.len() > 40
                && arc
                    .iter()
                    .all(|[x, y]| (x.hypot(*y) - 5.0).abs() < 1e-9 && *y >= 0.0)
        );
        assert_eq!(line, [[0.0, -1.0], [-5.0, 0.0]]);
    }

    #[test]
    fn a_malformed_text_is_a_bad_row() {
        for text in [
            "LINESTRING(1 2,3)",
            "LINESTRING(1 2,3 4",
            "LINESTRING(1 2,3 4) 5 6",
            "POINT(1 2,3 4)",
            "CIRCULARSTRING(1 2,3 4)",
            "POLYGON(POINT(1 2))",
            "Straße",
        ] {
            assert!(
                matches!(read(text, &mut Figure::default()), Err(Flaw::Bad(_))),
                "{text}"
            );
        }
    }
}
