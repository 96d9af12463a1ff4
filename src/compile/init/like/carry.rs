//! The `[carry]` table: the files and header records that do not depend on the map.

use kiwic_emit::media::is_short_path;
use kiwic_emit::{FileName, Form, Span};

use super::OldDisc;
use super::grid::Placing;
use crate::Error;
use crate::compile::init::page::{Page, quoted, samples};
use crate::look::other_files::{INDEX_RECORD, OtherFiles, Tie};

/// Where a new disc puts the headers that it carries: behind the data volume and the header table.
const FIRST_HEADER: u64 = 4096;
/// The frame of languages and countries, which leads to no other data.
const LANGUAGE_RECORD: u8 = 30;
const PROGRAM: &str = "LOADING.KWI";

impl Page {
    pub(super) fn carry(
        &mut self,
        old: &OldDisc,
        path: &str,
        placing: Placing,
    ) -> Result<(), Error> {
        self.line("\n[carry]");
        self.line("# Every build reads these from the old disc.");
        self.set("from", path);
        let others = OtherFiles::of(&old.image, &old.form.map_files)?;
        let files = self.carried_files(old, &others);
        if !files.is_empty() {
            let lines = files.iter().map(|name| format!("  {},\n", quoted(name)));
            self.line(format_args!("files = [\n{}]", lines.collect::<String>()));
        }
        let records = self.carried_records(old, &files);
        if !records.is_empty() {
            self.set_value("headers", &records);
        }
        if files.contains(&PROGRAM) {
            self.decide(format_args!(
                "{PROGRAM} is the head unit's program, and a unit may install it. It is copied untouched, and must come from the owner's own disc for this unit"
            ));
        }
        let of_countries = files
            .iter()
            .filter(|name| Tie::of_file(name, &old.form) == Tie::Countries);
        let mut of_countries: Vec<_> = of_countries.map(ToString::to_string).collect();
        of_countries.extend(
            records
                .contains(&LANGUAGE_RECORD)
                .then(|| format!("header record {LANGUAGE_RECORD}")),
        );
        if !of_countries.is_empty() && placing != Placing::Same {
            self.decide(format_args!(
                "the map has moved, but these still name the old one's countries: {}",
                of_countries.join(", ")
            ));
        }
        if !others.strays.is_empty() {
            self.decide(format_args!(
                "the folder holds more than a disc can, such as {}; make sure that `carry.files` lists only files of the disc",
                samples(others.strays.iter().map(String::as_str))
            ));
        }
        Ok(())
    }

    /// The new disc has an index of its own exactly if the old one has one.
    pub(super) fn search(&mut self, old: &OldDisc) {
        let has_index = old.form.headers.contains_key(&INDEX_RECORD);
        self.line("\n[search]");
        self.line(match has_index {
            true => "# The build makes a new index from the sources.",
            false => "# The old disc has no search index. With `true` the new one gets one.",
        });
        self.set_value("enabled", has_index);
    }

    fn carried_files<'a>(&mut self, old: &OldDisc, others: &OtherFiles<'a>) -> Vec<&'a str> {
        let (mut carried, mut index) = (Vec::new(), Vec::new());
        for &file in &others.files {
            let name = file.name();
            match Tie::of_file(name, &old.form) {
                Tie::Index => index.push(name),
                Tie::Map(reason) => self.differ(format_args!("file.{name}"), reason),
                _ if is_short_path(name) => carried.push(name),
                _ => self.differ(
                    format_args!("file.{name}"),
                    "kiwic writes only 8.3 names, in up to seven levels of folders",
                ),
            }
        }
        if old.form.headers.contains_key(&INDEX_RECORD) || !index.is_empty() {
            index.sort_by_key(|name| name.contains('/'));
            let files = if index.is_empty() {
                "inside ALLDATA.KWI".into()
            } else {
                samples(index)
            };
            self.differ("search_index", format_args!("the index of header record {INDEX_RECORD} ({files}) leads to the streets and places of the old map"));
        }
        carried
    }

    fn carried_records(&mut self, OldDisc { image, form }: &OldDisc, files: &[&str]) -> Vec<u8> {
        let mut records: Vec<_> = form
            .headers
            .iter()
            .map(|(&record, &span)| (span, record))
            .collect();
        records.sort();
        let (mut carried, mut next_offset) = (Vec::new(), FIRST_HEADER);
        for (span, record) in records {
            let is_in_main = span.file == FileName::MAIN;
            let obstacle = match Tie::of_record(record) {
                _ if record < INDEX_RECORD && is_in_main => continue,
                _ if record < INDEX_RECORD => {
                    Some("kiwic writes this header into ALLDATA.KWI".into())
                }
                Tie::Index => continue,
                Tie::Map(reason) => Some(reason.into()),
                _ if is_in_main => {
                    obstacle_in_main(form, record, span, next_offset..image.files().main().size())
                }
                _ if files.contains(&span.file.as_str()) => None,
                _ => Some(format!(
                    "it names {}, which is missing or not carried",
                    span.file
                )),
            };
            match obstacle {
                Some(reason) => self.differ(
                    format_args!("header.{record}"),
                    format_args!("record {record}: {reason}"),
                ),
                None => {
                    carried.push(record);
                    if is_in_main {
                        next_offset += u64::from(span.size);
                        self.line(format_args!("# Header record {record} is a whole frame inside ALLDATA.KWI, and keeps its address."));
                    }
                }
            }
        }
        if form.has_other_header_content {
            self.differ(
                "header.makers_part",
                "the maker's part of the header table holds bytes that are no records of this disc",
            );
        }
        carried.sort_unstable();
        carried
    }
}

/// A record counts only the bytes of a frame's header. That is the whole frame if nothing else in
/// the file is unexplained, and its own addresses hold if it starts where `room` does.
fn obstacle_in_main(
    form: &Form,
    record: u8,
    span: Span,
    room: std::ops::Range<u64>,
) -> Option<String> {
    let Span { offset, size, .. } = span;
    let is_whole = form.unexplained_bytes == 0 || record == LANGUAGE_RECORD;
    if !is_whole || offset + u64::from(size) > room.end {
        Some(format!(
            "a frame of unknown extent inside ALLDATA.KWI; the record counts only its header, {size} bytes at byte {offset}"
        ))
    } else if offset != room.start {
        Some(format!(
            "its frame inside ALLDATA.KWI would move from byte {offset}, and may hold addresses; `carry.headers` copies it anyway"
        ))
    } else {
        None
    }
}
