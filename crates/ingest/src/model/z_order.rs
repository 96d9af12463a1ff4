//! The order of squares in which neighbours mostly stay together.

/// The place of a square along a Z curve.
#[inline]
pub fn z_order(column: u16, row: u16) -> u32 {
    spread(row) << 1 | spread(column)
}

/// The bits of a number, each with a zero above it.
#[inline]
fn spread(number: u16) -> u32 {
    let steps = [
        (8, 0x00FF_00FF),
        (4, 0x0F0F_0F0F),
        (2, 0x3333_3333),
        (1, 0x5555_5555),
    ];
    let step = |bits: u32, (shift, mask): (u32, u32)| (bits | bits << shift) & mask;
    steps.into_iter().fold(number.into(), step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bits_of_column_and_row_take_turns() {
        let places =
            [(0b1011, 0), (0, 0b1011), (u16::MAX, 0)].map(|(column, row)| z_order(column, row));
        assert_eq!(places, [0b100_0101, 0b1000_1010, 0x5555_5555]);
    }
}
