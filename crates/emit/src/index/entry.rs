//! What the look-up file knows of one town, street or place.

use bincode::{BorrowDecode, Decode, Encode};

use crate::codec::buffer::{Buffer, Encoded, bits};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::index_rules::SEARCH_LOOKUP;

/// The two sizes that an entry starts with.
pub(super) const SIZES: usize = 8;

/// A position in ten-millionths of a degree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
pub struct Spot {
    /// Longitude.
    pub lon: i32,
    /// Latitude.
    pub lat: i32,
}

impl Spot {
    const PER_DEGREE: f64 = 1e7;

    /// The nearest spot to a longitude and a latitude.
    pub fn from_degrees(degrees: [f64; 2]) -> Self {
        let [lon, lat] = degrees.map(|degrees| (degrees * Self::PER_DEGREE).round() as i32);
        Self { lon, lat }
    }

    /// Longitude and latitude.
    pub fn degrees(self) -> [f64; 2] {
        [self.lon, self.lat].map(|units| f64::from(units) / Self::PER_DEGREE)
    }

    pub(super) fn write(self, out: &mut Vec<u8>) {
        out.put_u32(self.lon as u32);
        out.put_u32(self.lat as u32);
    }

    pub(super) fn read(cursor: &mut Cursor) -> Decoded<Self> {
        let (lon, lat) = (
            cursor.u32("longitude")? as i32,
            cursor.u32("latitude")? as i32,
        );
        if lon.unsigned_abs() > 1_800_000_000 || lat.unsigned_abs() > 900_000_000 {
            return Err(cursor.fault(SEARCH_LOOKUP, "a position is not on Earth"));
        }
        Ok(Self { lon, lat })
    }
}

/// What an entry stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub enum EntryKind {
    /// A town, or a part of one.
    #[default]
    Town,
    /// A postal code.
    PostalCode,
    /// A street within one town.
    Street,
    /// Houses under another name of a street that has an entry of its own.
    Houses,
    /// A place of interest.
    Place,
    /// A country, state or island, whose name may end a query.
    Region,
}

impl EntryKind {
    const ALL: [Self; 6] = [
        Self::Town,
        Self::PostalCode,
        Self::Street,
        Self::Houses,
        Self::Place,
        Self::Region,
    ];
}

/// One town, street or place. Absent texts are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, BorrowDecode)]
pub struct Entry<Text = String> {
    /// What it is.
    pub kind: EntryKind,
    /// Its rank among namesakes, the least first: a class in the high half, a size in the low.
    pub rank: u8,
    /// Where it is.
    pub at: Spot,
    /// The number that the files of chapter 11 have for its town.
    pub area: u32,
    /// Its name in each spelling, the preferred one first.
    pub names: Vec<Text>,
    /// The town that it lies in.
    pub town: Text,
    /// Other names of that town, and of others that it may be said to lie in.
    pub nearby: Vec<Text>,
    /// Its postal codes.
    pub postal_codes: Vec<Text>,
    /// A place's category.
    pub category: Text,
    /// The finer kind within that.
    pub subcategory: Text,
    /// A place's street and number.
    pub address: Text,
    /// A street's houses.
    pub houses: Vec<House<Text>>,
    /// A street's number ranges.
    pub ranges: Vec<NumberRange<Text>>,
}

/// One address.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Encode, BorrowDecode)]
pub struct House<Text = String> {
    /// Its number or name, as the source has it.
    pub number: Text,
    /// Its postal code.
    pub postal_code: Text,
    /// Its town, where that is not its street's.
    pub town: Text,
    /// Where it stands.
    pub at: Spot,
    /// The nearest point of its street.
    pub access: Spot,
}

/// The numbers along one side of a centre line.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Encode, BorrowDecode)]
pub struct NumberRange<Text = String> {
    /// The numbers at the line's start and end. If both are odd or both even, so are all.
    pub numbers: [u32; 2],
    /// Their postal code.
    pub postal_code: Text,
    /// The line.
    pub line: Vec<Spot>,
}

impl<Text: AsRef<str>> Entry<Text> {
    /// Appends the entry as the file holds it.
    pub fn write(&self, out: &mut Vec<u8>) -> Encoded {
        let start = out.len();
        out.zeros(SIZES);
        out.put(&[self.kind as u8, self.rank]);
        self.at.write(out);
        out.put_u32(self.area);
        for list in [&self.names, &self.nearby, &self.postal_codes] {
            out.n16("number of texts in a search entry", list.len())?;
            list.iter().try_for_each(|text| put_text(out, text))?;
        }
        for text in [&self.town, &self.category, &self.subcategory, &self.address] {
            put_text(out, text)?;
        }
        let head = out.len();
        if !self.houses.is_empty() || !self.ranges.is_empty() {
            self.write_numbers(out)?;
        }
        for (at, size) in [(start, head - start - SIZES), (start + 4, out.len() - head)] {
            let size = bits("size of a search entry", size, 32)?;
            out[at..at + 4].copy_from_slice(&size.to_be_bytes());
        }
        Ok(())
    }

    fn write_numbers(&self, out: &mut Vec<u8>) -> Encoded {
        out.put_u32(self.houses.len() as u32);
        for house in &self.houses {
            for text in [&house.number, &house.postal_code, &house.town] {
                put_text(out, text)?;
            }
            house.at.write(out);
            house.access.write(out);
        }
        out.put_u32(self.ranges.len() as u32);
        for range in &self.ranges {
            for number in range.numbers {
                out.put_u32(number);
            }
            put_text(out, &range.postal_code)?;
            out.put_u32(range.line.len() as u32);
            range.line.iter().for_each(|spot| spot.write(out));
        }
        Ok(())
    }
}

impl Entry {
    /// The most bytes in a text.
    pub const LONGEST_TEXT: usize = 255;

    /// Everything but the houses and ranges.
    pub(super) fn read_head(cursor: &mut Cursor) -> Decoded<Self> {
        let [kind, rank] = cursor.array("kind and rank")?;
        let kind = EntryKind::ALL.get(usize::from(kind));
        let kind = *kind.ok_or_else(|| cursor.fault(SEARCH_LOOKUP, "its kind is unknown"))?;
        let list = |cursor: &mut Cursor| {
            let count = cursor.u16("number of texts")?;
            (0..count)
                .map(|_| text(cursor))
                .collect::<Decoded<Vec<_>>>()
        };
        Ok(Self {
            kind,
            rank,
            at: Spot::read(cursor)?,
            area: cursor.u32("area")?,
            names: list(cursor)?,
            nearby: list(cursor)?,
            postal_codes: list(cursor)?,
            town: text(cursor)?,
            category: text(cursor)?,
            subcategory: text(cursor)?,
            address: text(cursor)?,
            ..Self::default()
        })
    }

    pub(super) fn read_numbers(&mut self, cursor: &mut Cursor) -> Decoded {
        for _ in 0..cursor.u32("number of houses")? {
            self.houses.push(House {
                number: text(cursor)?,
                postal_code: text(cursor)?,
                town: text(cursor)?,
                at: Spot::read(cursor)?,
                access: Spot::read(cursor)?,
            });
        }
        for _ in 0..cursor.u32("number of ranges")? {
            let numbers = [cursor.u32("first number")?, cursor.u32("last number")?];
            let postal_code = text(cursor)?;
            let points = cursor.u32("number of points")?;
            if points == 0 {
                return Err(cursor.fault(SEARCH_LOOKUP, "a range has no line"));
            }
            self.ranges.push(NumberRange {
                numbers,
                postal_code,
                line: (0..points)
                    .map(|_| Spot::read(cursor))
                    .collect::<Decoded<_>>()?,
            });
        }
        Ok(())
    }
}

fn put_text(out: &mut Vec<u8>, text: &impl AsRef<str>) -> Encoded {
    let bytes = text.as_ref().as_bytes();
    super::frame::put_counted(out, "length of a text in the search index", bytes)
}

fn text(cursor: &mut Cursor) -> Decoded<String> {
    let text = str::from_utf8(super::frame::counted(cursor, "text")?);
    Ok(text
        .map_err(|_| cursor.fault(SEARCH_LOOKUP, "a text is not UTF-8"))?
        .into())
}
