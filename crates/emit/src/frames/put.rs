//! Words and flags. Values are checked when they enter a frame, so none can overflow here.

pub(super) trait Put {
    fn words<const N: usize>(&mut self, words: [u16; N]);
}

impl Put for Vec<u8> {
    fn words<const N: usize>(&mut self, words: [u16; N]) {
        self.extend_from_slice(words.map(u16::to_be_bytes).as_flattened());
    }
}

/// A size or offset inside a sub-frame that is known to fit, in words.
pub(super) fn in_words(bytes: usize) -> u16 {
    debug_assert!(bytes.is_multiple_of(2) && bytes <= super::MAX_SUB_FRAME_BYTES);
    (bytes / 2) as u16
}

/// A flag at position `bit`.
pub(super) fn flag(set: bool, bit: u8) -> u16 {
    u16::from(set) << bit
}

/// Whether the flag at position `bit` is set.
pub(super) fn is_set(field: impl Into<u32>, bit: u8) -> bool {
    field.into() >> bit & 1 == 1
}

/// The directory entry of a display class that holds nothing.
pub(super) const EMPTY_SLOT: [u16; 2] = [0xFFFF, 0];
