//! A road's attributes in seven bytes, as spill stores hold them.

use bincode::de::Decoder;
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{Decode, Encode, impl_borrow_decode};

use crate::{Direction, RoadClass, RoadTraits, Side};

const DIRECTIONS: [Direction; 3] = [Direction::Both, Direction::Forward, Direction::Backward];
const SIDES: [Option<Side>; 3] = [Some(Side::Left), Some(Side::Right), None];

fn bits(flags: [bool; 8]) -> u8 {
    (flags.iter().rev()).fold(0, |bits, &flag| bits << 1 | u8::from(flag))
}

fn flags(bits: u8) -> [bool; 8] {
    std::array::from_fn(|place| bits >> place & 1 == 1)
}

fn numbered<T: Copy>(all: &[T], number: u8) -> Option<T> {
    all.get(usize::from(number)).copied()
}

impl RoadTraits {
    #[inline]
    pub(crate) fn to_bytes(self) -> [u8; 7] {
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
        } = self;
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
    }

    #[inline]
    pub(crate) fn from_bytes(bytes: [u8; 7]) -> Option<Self> {
        let [class, max_level, rank, direction, speed, bits, side] = bytes;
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
        Some(Self {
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

impl Encode for RoadTraits {
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        self.to_bytes().encode(encoder)
    }
}

impl<C> Decode<C> for RoadTraits {
    fn decode<D: Decoder<Context = C>>(decoder: &mut D) -> Result<Self, DecodeError> {
        Self::from_bytes(Decode::decode(decoder)?)
            .ok_or(DecodeError::Other("a road has an unknown attribute"))
    }
}

impl_borrow_decode!(RoadTraits);
