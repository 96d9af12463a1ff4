//! Scores a reader on the conformance suite from Rust, with no file written.
//!
//! The "reader" here only checks that a main map frame starts where the manifest says. Put your
//! own in its place: `cargo run --example conformance_lookups`.

use kiwic::conformance::{Disc, Lookup};

/// Whether the frame at the expected address has a header that fits its expected size.
fn starts_a_frame(disc: &Disc, lookup: &Lookup) -> Option<bool> {
    let file = disc.file(lookup.file.as_ref()?)?;
    let header = file.get(usize::try_from(lookup.address?).ok()?..)?;
    let header_size = 2 * u64::from(u16::from_be_bytes(*header.first_chunk()?));
    Some((36..=lookup.size?).contains(&header_size))
}

fn main() -> Result<(), kiwic::Error> {
    for disc in Disc::all()? {
        let entry = disc.entry();
        if let Some(breach) = &entry.breaks {
            println!(
                "{}: must fail at byte {} of {}",
                entry.path, breach.offset, breach.file
            );
            continue;
        }
        let marks: Vec<_> = entry
            .expect
            .lookups
            .iter()
            .filter_map(|lookup| starts_a_frame(&disc, lookup))
            .collect();
        let right = marks.iter().filter(|&&right| right).count();
        println!("{}: {right} of {} frames", entry.path, marks.len());
    }
    Ok(())
}
