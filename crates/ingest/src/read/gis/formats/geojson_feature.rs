//! Parses one GeoJSON feature straight into a record, with its keys in any order.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::read::gis::geometry::figure::{Figure, Role};
use crate::read::gis::tables::record::{Record, Values};
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::limits;
use crate::read::gis::values::wording::excerpt;

pub(crate) fn read(json: &str, selection: &Selection, record: &mut Record) -> Decoded {
    parse(
        json,
        &mut record.figure,
        Some((selection, &mut record.values)),
    )
}

pub(crate) fn read_geometry(json: &str, figure: &mut Figure) -> Decoded {
    parse(json, figure, None)
}

/// The `crs` member of GeoJSON 2008. One that is not understood stays as it is, for the error.
pub(super) fn legacy_crs(crs: Value) -> Option<String> {
    if crs.is_null() {
        return None;
    }
    let properties = &crs["properties"];
    let named = properties["name"]
        .as_str()
        .or(properties["href"].as_str())
        .or(crs.as_str())
        .map(String::from);
    let coded = || {
        Some(format!(
            "EPSG:{}",
            properties.get("code")?.to_string().trim_matches('"')
        ))
    };
    Some(named.or_else(coded).unwrap_or_else(|| crs.to_string()))
}

fn parse(json: &str, figure: &mut Figure, fields: Option<(&Selection, &mut Values)>) -> Decoded {
    let mut reader = Reader {
        figure,
        fields,
        scratch: String::new(),
        depth: 0,
        flaw: None,
    };
    let mut parser = serde_json::Deserializer::from_str(json);
    let outcome = Any(Object(&mut reader))
        .deserialize(&mut parser)
        .and_then(|()| parser.end());
    outcome.map_err(|error| {
        // The parser's position counts from the feature, and would mislead beside the row's number.
        let cause = error.to_string();
        reader.flaw.unwrap_or_else(|| {
            Flaw::bad(
                cause
                    .rsplit_once(" at line ")
                    .map_or(&*cause, |(cause, _)| cause),
            )
        })
    })
}

struct Reader<'a> {
    figure: &'a mut Figure,
    fields: Option<(&'a Selection, &'a mut Values)>,
    scratch: String,
    depth: usize,
    flaw: Option<Flaw>,
}

impl Reader<'_> {
    fn check<E: de::Error>(&mut self, outcome: Decoded) -> Result<(), E> {
        outcome.map_err(|flaw| {
            self.flaw = Some(flaw);
            E::custom("flawed")
        })
    }

    fn nested<T, E: de::Error>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.depth += 1;
        self.check(if self.depth > limits::NESTING {
            Err(Flaw::Fatal(limits::nested_too_deeply()))
        } else {
            Ok(())
        })?;
        let outcome = read(self);
        self.depth -= 1;
        outcome
    }

    /// Reads the next value of a map as the named field. A weak one yields to another of that name.
    fn field<'de, A: MapAccess<'de>>(
        &mut self,
        map: &mut A,
        name: &str,
        weak: bool,
    ) -> Result<(), A::Error> {
        if let Some((selection, values)) = &mut self.fields
            && let Some((slot, exact)) = selection.slot_of(name, &mut self.scratch)
            && (exact && !weak || values.get(slot).is_none())
        {
            let outcome = values.set_json(slot, &map.next_value::<Value>()?);
            return self.check(outcome);
        }
        map.next_value().map(|IgnoredAny| ())
    }

    /// Gives the parts from `first` on their roles, now that the type is known.
    fn settle(&mut self, kind: &str, first: usize, depth: Option<u8>) -> Decoded {
        let types = [
            ("Point", 1, Some(Role::Points)),
            ("MultiPoint", 2, Some(Role::Points)),
            ("LineString", 2, Some(Role::Line)),
            ("MultiLineString", 3, Some(Role::Line)),
            ("Polygon", 3, None),
            ("MultiPolygon", 4, None),
        ];
        let Some((_, expected, role)) = types
            .into_iter()
            .find(|(name, ..)| name.eq_ignore_ascii_case(kind.trim()))
        else {
            return Err(Flaw::Bad(format!("{} is no geometry type", excerpt(kind))));
        };
        if depth.is_some_and(|depth| depth != expected) {
            return Err(Flaw::Bad(format!(
                "the coordinates are not nested like those of a {kind}"
            )));
        }
        self.figure.end_part(Role::Points);
        if let Some(role) = role {
            self.figure.roles_from(first).for_each(|part| *part = role);
        }
        Ok(())
    }
}

/// Lets a visitor take whatever value comes next.
struct Any<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Any<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        deserializer.deserialize_any(self.0)
    }
}

/// A string that is copied only if it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// A feature, a geometry, a list of them, or null.
struct Object<'r, 'a>(&'r mut Reader<'a>);

impl<'de> Visitor<'de> for Object<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a GeoJSON object")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while self
            .0
            .nested(|reader| list.next_element_seed(Any(Object(reader))))?
            .is_some()
        {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (reader, mut kind, mut coordinates) = (self.0, None, None);
        while let Some(Text(key)) = map.next_key()? {
            let is = |name: &str| key.eq_ignore_ascii_case(name);
            if is("type") {
                kind = Some(map.next_value::<Text>()?.0);
            } else if is("geometry") || is("geometries") {
                reader.nested(|reader| map.next_value_seed(Any(Object(reader))))?;
            } else if is("coordinates") {
                let first = reader.figure.part_count();
                coordinates = Some((
                    first,
                    map.next_value_seed(Any(Coordinates(reader)))?.depth(),
                ));
            } else if is("properties") && reader.depth == 0 {
                map.next_value_seed(Any(Properties(reader)))?;
            } else if is("id") && reader.depth == 0 {
                reader.field(&mut map, "id", true)?;
            } else if is("crs") {
                // A geometry's own system wins over its feature's.
                let stated = legacy_crs(map.next_value()?);
                if reader.figure.system.is_none() || reader.depth > 0 && stated.is_some() {
                    reader.figure.system = stated;
                }
            } else if is("features") {
                reader.check(Err(Flaw::Fatal(
                    "a collection stands among single features; give it a file of its own".into(),
                )))?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        let outcome = coordinates.map_or(Ok(()), |(first, depth)| {
            reader.settle(&kind.unwrap_or_default(), first, depth)
        });
        reader.check(outcome)
    }
}

struct Properties<'r, 'a>(&'r mut Reader<'a>);

impl<'de> Visitor<'de> for Properties<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object of properties")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    /// PHP writes an empty object as an empty list.
    fn visit_seq<A: SeqAccess<'de>>(self, _: A) -> Result<(), A::Error> {
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(Text(name)) = map.next_key()? {
            self.0.field(&mut map, &name, false)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Nest {
    Empty,
    Number(f64),
    /// 1 for a position, 2 for a list of them, and so on.
    Array(u8),
}

impl Nest {
    fn depth(self) -> Option<u8> {
        match self {
            Self::Empty => None,
            Self::Number(_) => Some(0),
            Self::Array(depth) => Some(depth),
        }
    }
}

/// Reads every list of positions as a ring, because the type may not be known yet.
struct Coordinates<'r, 'a>(&'r mut Reader<'a>);

impl<'de> Visitor<'de> for Coordinates<'_, '_> {
    type Value = Nest;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("coordinates")
    }

    fn visit_unit<E>(self) -> Result<Nest, E> {
        Ok(Nest::Empty)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Nest, E> {
        Ok(Nest::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Nest, E> {
        Ok(Nest::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Nest, E> {
        Ok(Nest::Number(number as f64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Nest, E> {
        text.trim()
            .parse()
            .map(Nest::Number)
            .map_err(|_| E::custom(format!("{} is no coordinate", excerpt(text))))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Nest, A::Error> {
        let (reader, mut depth, mut position) = (self.0, None, [None; 2]);
        let first_part = reader.figure.part_count();
        for index in 0.. {
            let Some(element) =
                reader.nested(|reader| list.next_element_seed(Any(Coordinates(reader))))?
            else {
                break;
            };
            if let (Nest::Number(number), Some(axis)) = (element, position.get_mut(index)) {
                *axis = Some(number);
            }
            if depth
                .zip(element.depth())
                .is_some_and(|(before, now)| before != now)
            {
                return Err(de::Error::custom("the coordinates are nested unevenly"));
            }
            depth = depth.or(element.depth());
        }
        match (depth, position) {
            (None, _) => return Ok(Nest::Empty),
            (Some(0), [Some(x), Some(y)]) => {
                let outcome = reader.figure.push([x, y]);
                reader.check(outcome)?;
            }
            (Some(0), _) => return Err(de::Error::custom("a position needs two numbers")),
            (Some(1), _) => reader.figure.end_part(Role::Hole),
            (Some(2), _) => reader
                .figure
                .roles_from(first_part)
                .take(1)
                .for_each(|role| *role = Role::Shell),
            _ => {}
        }
        Ok(Nest::Array(depth.unwrap_or(0) + 1))
    }
}
