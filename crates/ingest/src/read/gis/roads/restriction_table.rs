//! Reads a CSV table of turn restrictions between link ids.

use std::path::Path;

use super::topology::{IdHash, Turn, Turns};
use crate::model::reasons;
use crate::model::row_reasons::UNREADABLE;
use crate::read::collector::Collector;
use crate::read::gis::formats::{Delimited, unquoted};
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::text::TextInput;
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::numbers::without_zero_fraction;
use crate::read::gis::values::wording::{fold, listed};
use crate::{Direction, Result, Sample, SourceId, TimedRestrictions};

/// Link ids are one name space for all sources that share a table.
pub(crate) fn link_id(table: &Path, id: &str) -> IdHash {
    IdHash::of((table, without_zero_fraction(id)))
}

/// Finds `from`, and also `from_id`, `From Link` and the like.
fn column(header: &[String], names: &[&str]) -> Option<usize> {
    const ENDINGS: [&str; 9] = [
        "", "id", "ids", "link", "links", "linkid", "linkids", "edge", "road",
    ];
    header.iter().position(|field| {
        names.iter().any(|name| {
            fold(field)
                .strip_prefix(name)
                .is_some_and(|rest| ENDINGS.contains(&rest))
        })
    })
}

pub(crate) fn read(
    path: &Path,
    policy: TimedRestrictions,
    turns: &mut Turns,
    collector: &mut Collector,
) -> Result<()> {
    let input = Input::new(path)?;
    let has_ends = |header: &[String]| {
        column(header, &["from"]).is_some() && column(header, &["to"]).is_some()
    };
    let open = |code_page| {
        Delimited::open(
            TextInput {
                input: input.clone(),
                code_page,
            },
            has_ends,
        )
    };
    // Only a comment is likely to need a code page, and any will do to pass over it.
    let is_utf8 = TextInput {
        input: input.clone(),
        code_page: None,
    }
    .open()
    .is_ok_and(|(mut text, _)| std::io::copy(&mut text, &mut std::io::sink()).is_ok());
    let table = open((!is_utf8).then_some(CodePage::WINDOWS_1252))?;
    if !has_ends(&table.header) {
        return Err(input.fault(format!(
            "a restriction table needs the columns `from` and `to`, but has {}",
            listed(&table.header)
        )));
    }
    let names: [&[&str]; 6] = [
        &["from"],
        &["via"],
        &["to"],
        &["type", "restriction", "kind"],
        &["direction"],
        &["times"],
    ];
    let columns = names.map(|names| column(&table.header, names));
    let layer = collector.layers.len() as u32;
    collector.layers.push(
        path.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
    );
    table.scan(|record, row, _| {
        let cell = |column: usize| {
            unquoted(
                record
                    .get(column)
                    .and_then(|cell| str::from_utf8(cell).ok())
                    .unwrap_or_default(),
            )
        };
        if (0..record.len()).all(|column| cell(column).is_empty()) {
            return true;
        }
        let [from, via, to, kind, direction, times] = columns.map(|column| column.map_or("", cell));
        let source = SourceId::Row { layer, row };
        let fits = (table.header.len()..record.len()).all(|column| cell(column).is_empty());
        let turn = is_only(kind)
            .zip(heading(direction))
            .filter(|_| fits && !from.is_empty() && !to.is_empty())
            .map(|(only, heading)| {
                let via = without_zero_fraction(via)
                    .split([' ', ';', ',', '|'])
                    .filter(|id| !id.is_empty());
                let later = via
                    .chain([to])
                    .map(|id| (link_id(path, id), Direction::Both));
                Turn {
                    source,
                    only,
                    legs: [(link_id(path, from), heading)]
                        .into_iter()
                        .chain(later)
                        .collect(),
                    node: None,
                }
            });
        turns.turns.push(match (turn, times, policy) {
            (None, ..) => Err((UNREADABLE, source)),
            (Some(turn), "", _) => Ok(turn),
            (_, _, TimedRestrictions::Never) => Err((reasons::TIMED_IGNORED, source)),
            (Some(turn), _, TimedRestrictions::Always) => {
                collector
                    .statistics
                    .notices
                    .add(reasons::TIMED_APPLIED, || {
                        Sample::new(source.describe(&collector.layers), None)
                    });
                Ok(turn)
            }
        });
        true
    })
}

/// Takes OpenStreetMap's `no_left_turn` and `only_straight_on` too.
fn is_only(kind: &str) -> Option<bool> {
    let kind = kind.to_lowercase();
    match kind.split(['_', ' ', '-']).next()? {
        "" | "no" | "ban" | "banned" | "prohibited" | "forbidden" => Some(false),
        "only" | "mandatory" => Some(true),
        _ => None,
    }
}

fn heading(direction: &str) -> Option<Direction> {
    match direction.to_lowercase().as_str() {
        "" => Some(Direction::Both),
        "forward" => Some(Direction::Forward),
        "backward" => Some(Direction::Backward),
        _ => None,
    }
}
