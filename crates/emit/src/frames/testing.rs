//! Helpers for the tests of the frames.

use proptest::test_runner::{Config, RngSeed};

use super::LocalPoint;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::trace::Trace;

pub(super) fn points(pairs: &[(u16, u16)]) -> Vec<LocalPoint> {
    pairs.iter().map(|&(x, y)| LocalPoint::new(x, y)).collect()
}

pub(super) fn seeded() -> Config {
    Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(810),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The rule and offset of every fault that `read` finds.
pub(super) fn faults<T>(
    bytes: &[u8],
    read: impl FnOnce(Cursor) -> Decoded<T>,
) -> Vec<(&'static str, u64)> {
    let trace = Trace::default();
    let fatal = read(Cursor::new(bytes).traced(&trace))
        .err()
        .map(|fault| *fault);
    trace
        .faults
        .take()
        .into_iter()
        .chain(fatal)
        .map(|fault| (fault.rule.id, fault.offset))
        .collect()
}

/// `bytes` with the word at `offset` replaced.
pub(super) fn patched(bytes: &[u8], offset: usize, word: u16) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[offset..offset + 2].copy_from_slice(&word.to_be_bytes());
    bytes
}

/// A sound frame has every byte under exactly one label; a cut one is refused; and no change to a
/// single byte makes `read` panic.
pub(super) fn assert_labelled_and_robust<T>(
    bytes: &[u8],
    mut read: impl FnMut(Cursor) -> Decoded<T>,
) {
    let trace = Trace::labelling();
    assert!(read(Cursor::new(bytes).traced(&trace)).is_ok());
    assert_eq!(trace.faults.take(), []);
    let mut labels = vec![0; bytes.len()];
    for field in trace.fields.take() {
        labels[field.offset as usize..][..field.bytes.len()]
            .iter_mut()
            .for_each(|count| *count += 1);
    }
    assert_eq!(labels.iter().position(|&count| count != 1), None);

    for length in 1..bytes.len() - 3 {
        assert!(
            read(Cursor::new(&bytes[..length])).is_err(),
            "cut to {length} bytes"
        );
    }
    let mut damaged = bytes.to_vec();
    for offset in 0..bytes.len() {
        for value in [0, 0x7F, 0xFF, bytes[offset] ^ 1, bytes[offset] ^ 0x20] {
            damaged[offset] = value;
            faults(&damaged, &mut read);
        }
        damaged[offset] = bytes[offset];
    }
}
