//! Reads a table of turn restrictions between link ids.

use std::path::Path;

use super::topology::{IdHash, Turn, Turns};
use crate::model::reasons;
use crate::model::row_reasons::{FORMULA_ERROR, NO_ROWS, UNREADABLE};
use crate::read::collector::Collector;
use crate::read::gis::formats::{Delimited, unquoted};
use crate::read::gis::joins::side_table;
use crate::read::gis::tables::input::Input;
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::selection::{NULL_WORDS, Selection, find};
use crate::read::gis::tables::text::TextInput;
use crate::read::gis::values::code_page::CodePage;
use crate::read::gis::values::flaw::Flaw;
use crate::read::gis::values::numbers::{plain_id, without_zero_fraction};
use crate::read::gis::values::wording::{excerpt, fold, listed, unknown_field};
use crate::{
    AccessRules, Direction, Error, Resources, RestrictionTable, RestrictionType, Result, Sample,
    Source, SourceId, TimedRestrictions,
};

/// The key of each column in the project, and its customary names.
const COLUMNS: [(&str, &[&str]); 6] = [
    ("from", &["from"]),
    ("via", &["via"]),
    ("to", &["to"]),
    ("type", &["type", "restriction", "kind"]),
    ("direction", &["direction"]),
    ("times", &["times"]),
];

/// Link ids are one name space for all sources that share a table.
pub(crate) fn link_id(table: &Path, id: &str) -> IdHash {
    IdHash::of((table, plain_id(id)))
}

/// Finds `from`, and also `from_id`, `From Link` and the like.
fn customary(header: &[String], names: &[&str]) -> Option<usize> {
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

fn named(form: &RestrictionTable) -> [&Option<String>; 6] {
    [
        &form.from,
        &form.via,
        &form.to,
        &form.kind,
        &form.direction,
        &form.times,
    ]
}

fn columns(header: &[String], form: &RestrictionTable) -> [Option<usize>; 6] {
    std::array::from_fn(|place| match named(form)[place] {
        Some(name) => find(header, name),
        None => customary(header, COLUMNS[place].1),
    })
}

enum Table {
    /// Its header is told by the columns that it must have, so a title may stand above it.
    Text(Delimited),
    Layer(Layer),
}

impl Table {
    fn open(path: &Path, source: &Source, key: &str, resources: &Resources) -> Result<Self> {
        let form = &source.roads.restriction_table;
        let is_text = |input: &Input| {
            ["csv", "tsv", "psv", "txt", ""].contains(&input.stem_and_extension().1.as_str())
        };
        let input = (!path.is_dir()).then(|| Input::new(path)).transpose()?;
        let Some(input) = input.filter(is_text) else {
            let table = Source {
                layer: form.layer.clone(),
                encoding: source.encoding.clone(),
                ..Source::new(path)
            };
            return side_table::open(
                &table,
                Some(form.from.as_deref().unwrap_or("from")),
                key,
                resources,
            )
            .map(Self::Layer);
        };
        let text = |code_page| TextInput {
            input: input.clone(),
            code_page,
        };
        // Only a comment is likely to need a code page, and any will do to pass over it.
        let is_utf8 = text(None)
            .open()
            .is_ok_and(|(mut text, _)| std::io::copy(&mut text, &mut std::io::sink()).is_ok());
        let stated = source.encoding.as_deref().and_then(CodePage::from_label);
        let code_page = (!is_utf8).then(|| stated.unwrap_or(CodePage::WINDOWS_1252));
        let has_ends =
            |header: &[String]| matches!(columns(header, form), [Some(_), _, Some(_), ..]);
        Delimited::open(text(code_page), has_ends).map(Self::Text)
    }

    fn header(&self) -> &[String] {
        match self {
            Self::Text(text) => &text.header,
            Self::Layer(layer) => &layer.fields,
        }
    }

    /// Gives `visit` each row's number and these columns, or `None` if it cannot be read.
    fn scan(
        &self,
        columns: [Option<usize>; 6],
        mut visit: impl FnMut(u64, Option<[&str; 6]>),
    ) -> Result<()> {
        match self {
            Self::Text(table) => table.scan(|record, row, _| {
                let cell = |column: usize| {
                    let text = record
                        .get(column)
                        .and_then(|cell| str::from_utf8(cell).ok());
                    let text = unquoted(text.unwrap_or_default());
                    if NULL_WORDS.contains(&text) { "" } else { text }
                };
                let are_blank = |from| (from..record.len()).all(|column| cell(column).is_empty());
                if !are_blank(0) {
                    let cells = columns.map(|column| column.map_or("", cell));
                    visit(row, are_blank(table.header.len()).then_some(cells));
                }
                true
            }),
            Self::Layer(layer) => {
                let mut selection = Selection::new(&layer.fields);
                let slots = columns.map(|column| Some(selection.select(&layer.fields[column?])));
                side_table::for_each_row(layer, &selection, |row, decoded| {
                    match decoded {
                        Ok(record)
                            if record
                                .mended
                                .is_some_and(|it| it.name() == FORMULA_ERROR.name()) =>
                        {
                            visit(row, None)
                        }
                        Ok(record) => {
                            let cell = |slot: Option<usize>| record.values.get(slot?);
                            visit(row, Some(slots.map(|slot| cell(slot).unwrap_or_default())));
                        }
                        Err(Flaw::Void(_)) => {}
                        Err(_) => visit(row, None),
                    }
                    Ok(())
                })
            }
        }
    }
}

/// Reads the table at `path` as the source at this place in the project describes it.
/// With `uses`, it lists the moves of all traffic, and a link with none for cars is a dead end.
pub(crate) fn read(
    path: &Path,
    (source, index): (&Source, usize),
    (policy, uses, resources): (TimedRestrictions, Option<&AccessRules>, &Resources),
    turns: &mut Turns,
    collector: &mut Collector,
) -> Result<()> {
    let (form, key) = (
        &source.roads.restriction_table,
        format!("sources[{index}].roads.restriction_table"),
    );
    let table = Table::open(path, source, &key, resources)?;
    let title = path.file_name().unwrap_or_default().to_string_lossy();
    let mut columns = columns(table.header(), form);
    for ((name, column), (setting, _)) in named(form).into_iter().zip(columns).zip(COLUMNS) {
        if let (Some(name), None) = (name, column) {
            let cause = unknown_field(name, &title, table.header());
            return Err(Error::setting(format!("{key}.{setting}"), cause));
        }
    }
    if !matches!(columns, [Some(_), _, Some(_), ..]) {
        let cause = format!(
            "a restriction table needs the columns `from` and `to`, but has {}; \
             name the two in `roads.restriction_table.from` and `.to`",
            listed(table.header())
        );
        return Err(Error::in_source(path, cause));
    }
    // A column such as `restriction_type` may hold anything, but an `only` in it must not ban the move.
    let is_guessed = columns[3].is_none() && form.types.is_empty();
    if is_guessed {
        let ending_with = |end: &str| table.header().iter().position(|it| fold(it).ends_with(end));
        let endings = [
            "restrictiontype",
            "turntype",
            "turnrestriction",
            "type",
            "kind",
        ];
        columns[3] = endings.into_iter().find_map(ending_with);
    }
    let layer = collector.layers.len() as u32;
    collector.layers.push(title.to_string());
    let lists_every_move = uses.is_some();
    let admits_cars = uses
        .filter(|_| form.kind.is_none())
        .map(AccessRules::admits_cars);
    if admits_cars.is_some() {
        columns[3] = find(table.header(), "allowed_uses");
    }
    let mut is_empty = true;
    table.scan(columns, |row, cells| {
        is_empty = false;
        let source = SourceId::Row { layer, row };
        let read = cells.and_then(|mut cells| {
            let word = cells[3].split('_').next().unwrap_or_default();
            if is_guessed && !["only", "mandatory"].contains(&word.to_lowercase().as_str()) {
                cells[3] = "";
            }
            Some((turn(path, source, cells, form)?, cells[3], cells[5]))
        });
        let Some(((kind, turn), list, times)) = read else {
            return turns.turns.push(Err((UNREADABLE, source)));
        };
        let place = || source.describe(&collector.layers);
        let kind = match admits_cars.as_ref().map_or(Some(true), |it| it(list)) {
            Some(true) => kind,
            Some(false) => RestrictionType::Skip,
            None => {
                let sample = || Sample::new(format!("{}: {}", place(), excerpt(list)), None);
                (collector.statistics.notices).add(reasons::UNKNOWN_ACCESS, sample);
                RestrictionType::Skip
            }
        };
        let outcome = match (kind, times, policy) {
            (RestrictionType::Skip, ..) if lists_every_move => {
                return turns.listed.push((turn, false));
            }
            (RestrictionType::Skip, ..) => Err((reasons::NOT_FOR_CARS, source)),
            (RestrictionType::Allowed, ..) => return turns.listed.push((turn, true)),
            (_, "", _) => Ok(turn),
            (.., TimedRestrictions::Never) => Err((reasons::TIMED_IGNORED, source)),
            (.., TimedRestrictions::Always) => {
                let sample = || Sample::new(place(), None);
                collector
                    .statistics
                    .notices
                    .add(reasons::TIMED_APPLIED, sample);
                Ok(turn)
            }
        };
        turns.turns.push(outcome);
    })?;
    if is_empty {
        collector
            .statistics
            .notices
            .add(NO_ROWS, || Sample::new(title, None));
    }
    Ok(())
}

fn turn(
    path: &Path,
    source: SourceId,
    [from, via, to, kind, direction, _]: [&str; 6],
    form: &RestrictionTable,
) -> Option<(RestrictionType, Turn)> {
    let (kind, heading) = (meaning(kind, form)?, heading(direction)?);
    if from.is_empty() || to.is_empty() || kind == RestrictionType::Allowed && !via.is_empty() {
        return None;
    }
    let via = plain_id(via);
    let via = via.split([' ', ';', ',', '|']).filter(|id| !id.is_empty());
    let later = via
        .chain([to])
        .map(|id| (link_id(path, id), Direction::Both));
    let turn = Turn {
        source,
        only: kind == RestrictionType::Only,
        legs: [(link_id(path, from), heading)]
            .into_iter()
            .chain(later)
            .collect(),
        node: None,
    };
    Some((kind, turn))
}

/// Takes OpenStreetMap's `no_left_turn` and `only_straight_on` too.
fn meaning(kind: &str, form: &RestrictionTable) -> Option<RestrictionType> {
    let kind = without_zero_fraction(kind).to_lowercase();
    let own = form
        .types
        .iter()
        .find(|(code, _)| code.to_lowercase() == kind);
    if let Some(&meaning) = own.map(|(_, meaning)| meaning).or(form.types.get("*")) {
        return Some(meaning);
    }
    match kind.split(['_', ' ', '-']).next()? {
        "" | "no" | "ban" | "banned" | "prohibited" | "forbidden" => Some(RestrictionType::No),
        "only" | "mandatory" => Some(RestrictionType::Only),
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
