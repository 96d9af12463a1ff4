//! Streams the files of a search index into a frame file.

use super::store::{Blob, FrameFile, FrameWriter, StoredFile};
use crate::Result;
use crate::codec::buffer::bits;
use crate::index::frame::Chain;
use crate::index::pages::{PageWriter, Section};
use crate::index::places::PLACES;
use crate::index::streets::{RANGES, STREETS, write_street};
use crate::index::{
    Cells, IndexCounts, LOOKUP_FILE, PLACE_FILE, PlaceRecord, Posting, RangeRecord, STREET_FILE,
    Term, lookup,
};

const CHUNK_SIZE: usize = 128 << 10;

/// A stretch of a file that grows while others do.
#[derive(Debug, Default)]
struct Part {
    stored: Vec<Blob>,
    pending: Vec<u8>,
}

impl Part {
    fn of(pending: Vec<u8>) -> Self {
        Self {
            stored: Vec::new(),
            pending,
        }
    }

    fn store_if_over(&mut self, size: usize, frames: &mut FrameWriter) -> Result<()> {
        if self.pending.len() > size {
            self.stored.push(frames.append(&[&self.pending])?);
            self.pending.clear();
        }
        Ok(())
    }
}

/// Takes streets, places, entries and postings, each in their final order.
#[derive(Debug)]
pub struct IndexWriter {
    frames: FrameWriter,
    streets: (Chain, Part),
    ranges: (Chain, Part),
    places: (Chain, Part),
    /// The entries, the postings and the terms.
    sections: [(PageWriter, Part); 3],
    last_term: Option<Term>,
}

impl IndexWriter {
    /// An index without anything in it.
    pub fn new(frames: FrameWriter) -> Self {
        let sections = [Section::Entries, Section::Postings, Section::Terms];
        Self {
            frames,
            streets: Default::default(),
            ranges: Default::default(),
            places: Default::default(),
            sections: sections.map(|section| (PageWriter::new(section), Part::default())),
            last_term: None,
        }
    }

    /// Adds a street with one or more ranges, of which the first is its centre.
    pub fn street(&mut self, key: &[u8], ranges: &[RangeRecord]) -> Result<()> {
        let ((streets, street_part), (chain, part)) = (&mut self.streets, &mut self.ranges);
        let (id, first) = (streets.totals.count + 1, chain.totals.bytes);
        streets.push(&mut street_part.pending, |out| {
            write_street(out, (id, key), (first, ranges.len() as u32))
        })?;
        for (place, range) in ranges.iter().enumerate() {
            chain.push(&mut part.pending, |out| range.write(place == 0, out))?;
            part.store_if_over(CHUNK_SIZE, &mut self.frames)?;
        }
        street_part.store_if_over(CHUNK_SIZE, &mut self.frames)
    }

    /// Adds a place under a key.
    pub fn place(&mut self, key: &[u8], place: &PlaceRecord) -> Result<()> {
        let (chain, part) = &mut self.places;
        chain.push(&mut part.pending, |out| place.write(key, out))?;
        part.store_if_over(CHUNK_SIZE, &mut self.frames)
    }

    /// Adds entries as [`Entry::write`](crate::index::Entry::write) gave them, and returns their offset.
    pub fn entry(&mut self, bytes: &[u8]) -> Result<u32> {
        let offset = self.size(Section::Entries)?;
        self.write(Section::Entries, bytes)?;
        Ok(offset)
    }

    /// Adds postings, as bytes, to those of the last term or of the next.
    pub fn postings(&mut self, term: Term, bytes: &[u8]) -> Result<()> {
        if self.last_term.replace(term) != Some(term) {
            let first = self.size(Section::Postings)? / Posting::SIZE as u32;
            self.write(Section::Terms, &term.0)?;
            self.write(Section::Terms, &first.to_be_bytes())?;
        }
        self.write(Section::Postings, bytes)
    }

    fn size(&self, section: Section) -> Result<u32> {
        let size = self.sections[section as usize - 1].0.size;
        Ok(bits("size of a section of the search index", size, 32)?)
    }

    fn write(&mut self, section: Section, bytes: &[u8]) -> Result<()> {
        let (pages, part) = &mut self.sections[section as usize - 1];
        pages.write(bytes, &mut part.pending);
        part.store_if_over(CHUNK_SIZE, &mut self.frames)
    }

    /// Completes the frame file. It holds no search file that would be without a record.
    pub fn finish(self, cells: Cells, counts: IndexCounts) -> Result<FrameFile> {
        let sizes = [
            self.size(Section::Entries)?,
            self.size(Section::Postings)?,
            self.size(Section::Terms)?,
        ];
        let (mut frames, mut header) = (self.frames, Part::default());
        let mut pages = PageWriter::new(Section::Header);
        pages.write(&lookup::header(cells, counts, sizes), &mut header.pending);
        let sections = [(pages, header)].into_iter().chain(self.sections);
        let lookup = sections.map(|(mut pages, mut part)| {
            pages.end_page(&mut part.pending);
            part
        });
        let chains = [self.streets, self.ranges, self.places];
        let [streets, ranges, places] =
            chains.map(|(chain, mut part)| (chain.finish(&mut part.pending), part));
        let mut files = Vec::new();
        if sizes[0] > 0 {
            files.push((LOOKUP_FILE, lookup.collect()));
        }
        if places.0.count > 0 {
            files.push((
                PLACE_FILE,
                vec![Part::of(PLACES.head(0, places.0, 0)?), places.1],
            ));
        }
        if streets.0.count > 0 {
            let first = STREETS.head(0, streets.0, RANGES.head_size() + ranges.0.bytes)?;
            let second = RANGES.head(STREETS.head_size() + streets.0.bytes, ranges.0, 0)?;
            files.push((
                STREET_FILE,
                vec![Part::of(first), streets.1, Part::of(second), ranges.1],
            ));
        }
        for (name, parts) in files {
            let mut chunks = Vec::new();
            for mut part in parts {
                part.store_if_over(0, &mut frames)?;
                chunks.extend(part.stored);
            }
            let name = name.to_owned();
            frames.push_file(StoredFile { name, chunks });
        }
        frames.finish()
    }
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;
    use crate::testing::assert_bytes;
    use crate::{Angle, Position};

    fn only_file(fill: impl FnOnce(&mut IndexWriter)) -> Vec<u8> {
        let mut writer = IndexWriter::new(FrameWriter::temporary(&std::env::temp_dir()).unwrap());
        fill(&mut writer);
        let frames = writer
            .finish(Cells::default(), IndexCounts::default())
            .unwrap();
        let [file] = &frames.index.files[..] else {
            panic!("there is not one file")
        };
        let read = |&chunk| {
            let mut bytes = Vec::new();
            frames.read(chunk, &mut bytes).unwrap();
            bytes
        };
        file.chunks.iter().flat_map(read).collect()
    }

    fn at(south: i32, east: i32) -> Position {
        Position {
            latitude: Angle::from_eighths(-south),
            longitude: Angle::from_eighths(east),
        }
    }

    /// The hash is that of a file put together field by field from the commercial disc's layout.
    #[test]
    fn two_streets_make_the_constructed_street_file() {
        let range = |link, numbers| RangeRecord {
            area: 1,
            numbers,
            link,
            position: at(0x0E_0C7C, 0x32_DFA2),
            postal_code: String::new(),
        };
        let file = only_file(|writer| {
            let ash = [range(7, None), range(7, Some([19, 1]))];
            writer.street(b"ASH ROAD", &ash).unwrap();
            writer.street(b"ELM WAY", &[range(9, None)]).unwrap();
        });
        assert_eq!(
            (file.len(), &*hex::encode(Sha256::digest(&file))),
            (
                874,
                "cfeacddd80d6244249b576740ef0d8bf0ff0a8c8d42146117f41f6e4779d3746"
            )
        );
    }

    #[test]
    fn a_place_has_the_fields_of_the_constructed_record() {
        let place = PlaceRecord {
            area: 1,
            category: 0x6180,
            position: at(0x0E_0CA0, 0x32_E020),
            name: r"BAY GOLF\3 ASH ROAD".into(),
        };
        let file =
            only_file(|writer| (0..2).for_each(|_| writer.place(b"BAY GOLF", &place).unwrap()));
        let [key, name] = ["BAY GOLF", &place.name].map(hex::encode);
        assert_bytes(
            &file[PLACES.head_size() as usize..][..48],
            &format!("00 18 01 00000001 00 8501 6180 8E0CA0 32E020 08 {key} 13 {name} 00"),
        );
    }
}
