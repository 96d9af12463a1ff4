//! How the commonest parts of a road lie in spill stores: in few pieces, since each costs time.

use bincode::de::Decoder;
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{Decode, Encode, impl_borrow_decode};

use super::class::RoadClass;
use super::road::{Direction, MapLink, RoadText, RoadTraits, Side};
use super::units::{Cell, LinkId};

const DIRECTIONS: [Direction; 3] = [Direction::Both, Direction::Forward, Direction::Backward];
const SIDES: [Option<Side>; 3] = [Some(Side::Left), Some(Side::Right), None];

fn bits(flags: [bool; 8]) -> u8 {
    (flags.iter().rev()).fold(0, |bits, &flag| bits << 1 | u8::from(flag))
}

fn flags(bits: u8) -> [bool; 8] {
    std::array::from_fn(|place| bits >> place & 1 == 1)
}

fn numbered<T: Copy>(all: &[T], number: u8) -> Result<T, DecodeError> {
    match all.get(usize::from(number)) {
        Some(&value) => Ok(value),
        None => Err(DecodeError::Other("a road has an unknown attribute")),
    }
}

impl Encode for RoadTraits {
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        let Self {
            class,
            max_level,
            rank,
            direction,
            speed,
            drivable,
            toll,
            bridge,
            tunnel,
            roundabout,
            ramp,
            destination_only,
            train,
            traffic_side,
        } = *self;
        let flags = bits([
            drivable,
            toll,
            bridge,
            tunnel,
            roundabout,
            ramp,
            destination_only,
            train,
        ]);
        let side = traffic_side.map_or(2, |side| side as u8);
        [
            class as u8,
            max_level as u8,
            rank,
            direction as u8,
            speed,
            flags,
            side,
        ]
        .encode(encoder)
    }
}

impl<C> Decode<C> for RoadTraits {
    #[inline]
    fn decode<D: Decoder<Context = C>>(decoder: &mut D) -> Result<Self, DecodeError> {
        let [class, max_level, rank, direction, speed, bits, side]: [u8; 7] =
            Decode::decode(decoder)?;
        let [
            drivable,
            toll,
            bridge,
            tunnel,
            roundabout,
            ramp,
            destination_only,
            train,
        ] = flags(bits);
        Ok(Self {
            class: numbered(RoadClass::ALL, class)?,
            max_level: max_level as i8,
            direction: numbered(&DIRECTIONS, direction)?,
            traffic_side: numbered(&SIDES, side)?,
            rank,
            speed,
            drivable,
            toll,
            bridge,
            tunnel,
            roundabout,
            ramp,
            destination_only,
            train,
        })
    }
}

/// Most roads have a name at most, so a byte says which texts follow.
impl Encode for RoadText {
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        let Self {
            name,
            number,
            destination,
            destination_backward,
            exit_number,
            exit_name,
            exit_backward,
        } = self;
        let signs = (
            destination,
            destination_backward,
            exit_number,
            exit_name,
            exit_backward,
        );
        let (has_name, has_number, has_signs) =
            (!name.is_empty(), !number.is_empty(), self.has_signs());
        (u8::from(has_name) | u8::from(has_number) << 1 | u8::from(has_signs) << 2)
            .encode(encoder)?;
        if has_name {
            name.encode(encoder)?;
        }
        if has_number {
            number.encode(encoder)?;
        }
        if has_signs {
            signs.encode(encoder)?;
        }
        Ok(())
    }
}

impl<C> Decode<C> for RoadText {
    #[inline]
    fn decode<D: Decoder<Context = C>>(decoder: &mut D) -> Result<Self, DecodeError> {
        let ([has_name, has_number, has_signs, ..], mut text) =
            (flags(u8::decode(decoder)?), Self::default());
        if has_name {
            text.name = Decode::decode(decoder)?;
        }
        if has_number {
            text.number = Decode::decode(decoder)?;
        }
        if has_signs {
            (
                text.destination,
                text.destination_backward,
                text.exit_number,
                text.exit_name,
                text.exit_backward,
            ) = Decode::decode(decoder)?;
        }
        Ok(text)
    }
}

impl Encode for MapLink {
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        let Self {
            id,
            cell,
            road,
            junction_level,
            points,
        } = self;
        let cell = u32::from(cell.row) << 16 | u32::from(cell.column);
        let level = junction_level.map_or(u32::MAX, |level| (level as u8).into());
        let words = [id.0, cell, *road, level, points.start, points.end].map(u32::to_le_bytes);
        bincode::enc::write::Writer::write(encoder.writer(), words.as_flattened())
    }
}

impl<C> Decode<C> for MapLink {
    #[inline]
    fn decode<D: Decoder<Context = C>>(decoder: &mut D) -> Result<Self, DecodeError> {
        let bytes: [u8; 24] = Decode::decode(decoder)?;
        let [id, cell, road, level, start, end] =
            std::array::from_fn(|word| u32::from_le_bytes(bytes.as_chunks().0[word]));
        let (row, column) = ((cell >> 16) as u16, cell as u16);
        Ok(Self {
            id: LinkId(id),
            cell: Cell { row, column },
            road,
            junction_level: (level != u32::MAX).then_some(level as i8),
            points: start..end,
        })
    }
}

impl_borrow_decode!(RoadTraits);
impl_borrow_decode!(RoadText);
impl_borrow_decode!(MapLink);
