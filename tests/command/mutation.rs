//! Damaged input is accepted or refused, and never causes a panic. The damage is seeded, so every
//! run tries the same inputs; `KIWIC_MUTATION_SEED` chooses others.

use fastrand::Rng;

use crate::support::entry_points::{EntryPoint, discs, projects, sources};

const EDGE_BYTES: [&[u8]; 6] = [
    b"\0",
    b"\xff",
    b"\x80\0",
    b"\xff\xff",
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
];
const EDGE_NUMBERS: [&str; 12] = [
    "0",
    "1",
    "-1",
    "8",
    "90",
    "180",
    "255",
    "65536",
    "1e-9",
    "1e308",
    "nan",
    "9223372036854775807",
];
const MARKS: &[u8] = b"<>&\"',;@()[]{}\n";

fn damage(input: &mut Vec<u8>, is_text: bool, dice: &mut Rng) {
    // Most of an image is padding, and the fields lie around the bytes that are set.
    let places: Vec<_> = (0..input.len()).filter(|&at| input[at] != 0).collect();
    let mut place = || {
        dice.choice(&places)
            .map_or(0, |at| at.saturating_sub(dice.usize(..2)))
    };
    let (at, other) = (place(), place());
    let stretch = |from: usize, length: usize| from..input.len().min(from + length);
    let length = dice.usize(1..24);
    let (range, bytes) = match dice.u8(..if is_text { 12 } else { 10 }) {
        0 => (at..input.len(), Vec::new()),
        1 => (stretch(at, length), Vec::new()),
        2 => (stretch(at, length), input[stretch(other, length)].to_vec()),
        3..7 if is_text => {
            let is_digit = |at: &usize| input[*at].is_ascii_digit() || input[*at] == b'.';
            let start = (at..input.len()).find(is_digit).unwrap_or(at);
            let number = dice.choice(EDGE_NUMBERS).unwrap();
            (
                stretch(start, (start..input.len()).take_while(is_digit).count()),
                number.into(),
            )
        }
        7..9 if is_text => (stretch(at, 1), input[stretch(other, 1)].to_vec()),
        9..11 if is_text => (at..at, vec![*dice.choice(MARKS).unwrap()]),
        3..6 => {
            let edge = dice.choice(EDGE_BYTES).unwrap();
            (stretch(at, edge.len()), edge.to_vec())
        }
        _ => (
            stretch(at, 1),
            vec![input.get(at).unwrap_or(&0) ^ (1 << dice.u8(..8))],
        ),
    };
    input.splice(range, bytes);
}

fn survives(entry: &EntryPoint, rounds: usize) {
    let seed = std::env::var("KIWIC_MUTATION_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut dice, valid) = (Rng::with_seed(seed), (entry.seeds)());
    assert!(
        valid.iter().all(|input| (entry.run)(input)),
        "a valid input is refused"
    );
    let mut accepted = 0;
    for (round, original) in valid.iter().cycle().take(rounds).enumerate() {
        let mut input = original.clone();
        for _ in 0..dice.u8(1..=2) {
            damage(&mut input, str::from_utf8(original).is_ok(), &mut dice);
        }
        let Ok(is_accepted) = std::panic::catch_unwind(|| (entry.run)(&input)) else {
            let path = format!(
                "{}/{}-{seed}-{round}",
                env!("CARGO_TARGET_TMPDIR"),
                entry.name
            );
            std::fs::write(&path, input).unwrap();
            panic!("the input that caused the panic is in {path}");
        };
        accepted += usize::from(is_accepted);
    }
    assert!(
        0 < accepted && accepted < rounds,
        "{accepted} of {rounds} accepted: the damage is too even"
    );
}

#[test]
fn damaged_image_causes_no_panic() {
    survives(&discs::IMAGE, 1500);
}

#[test]
fn damaged_iso_causes_no_panic() {
    survives(&discs::ISO, 500);
}

#[test]
fn damaged_osm_xml_causes_no_panic() {
    survives(&sources::OSM_XML, 100);
}

#[test]
fn damaged_osm_pbf_causes_no_panic() {
    survives(&sources::OSM_PBF, 150);
}

#[test]
fn damaged_project_is_refused_or_gives_a_valid_disc() {
    survives(&projects::PROJECT, 150);
}

#[test]
fn damaged_fixture_is_refused_or_gives_a_valid_disc() {
    survives(&projects::FIXTURE, 100);
}

#[test]
fn damaged_delivery_is_refused_or_gives_a_valid_disc() {
    survives(&projects::LAYERS, 120);
}

#[test]
fn damaged_query_causes_no_panic() {
    survives(&discs::QUERY, 300);
}

#[test]
fn damaged_look_up_file_causes_no_panic() {
    survives(&discs::LOOKUP, 600);
}

#[test]
fn damaged_file_of_any_format_causes_no_panic() {
    survives(&sources::FORMATS, 300);
}

#[test]
fn damaged_workbook_causes_no_panic() {
    survives(&sources::WORKBOOK, 300);
}

#[test]
fn damaged_coordinate_system_causes_no_panic() {
    survives(&sources::CRS, 300);
}

#[test]
fn damaged_tags_cause_no_panic() {
    survives(&sources::TAGS, 400);
}

#[test]
fn damaged_editions_cause_no_panic() {
    survives(&projects::EDITIONS, 100);
}

#[test]
fn damaged_old_disc_causes_no_panic() {
    survives(&discs::OLD_DISC, 40);
}

#[test]
fn damaged_index_file_causes_no_panic() {
    survives(&discs::INDEX, 300);
}
