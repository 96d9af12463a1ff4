//! Streams a planned disc, one frame in memory at a time, checking each position against the plan.

use super::Plan;
use super::index::PlannedIndex;
use super::level::{PlannedBlock, PlannedLevel};
use super::parcel_frames::Shape;
use super::sink::{Sink, relay};
use super::space::Piece;
use crate::codec::buffer::Buffer;
use crate::codec::units::SectorSizes;
use crate::disc::error::MediaError;
use crate::media::{Checksums, Output, Staged};
use crate::records::parcel_list::List;
use crate::{FileName, Result};

impl Plan {
    /// Writes the disc beside its output, ready to be published. `progress` is told the size of
    /// each piece written; together they make [`Sizes::total`](crate::Sizes::total).
    pub fn write(
        &self,
        output: Output,
        checksums: Checksums,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Staged> {
        let mut sink = (output.writer(&self.contents, checksums)?, progress);
        match rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1 {
            true => relay(|sink| self.stream(sink), &mut sink)?,
            false => self.stream(&mut sink)?,
        }
        Ok(sink.0.finish()?)
    }

    /// The name and bytes of each file but the project's extra ones. For small discs.
    pub fn to_memory(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files = Vec::new();
        self.stream(&mut files)?;
        Ok(files)
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<()> {
        let mut stream = Stream {
            plan: self,
            sink,
            file: FileName::MAIN,
            position: 0,
            blob: Vec::new(),
            frame: Vec::new(),
        };
        for (name, file) in self.space.files() {
            stream.sink.start_file(name.as_str())?;
            (stream.file, stream.position) = (name, 0);
            file.pieces
                .iter()
                .try_for_each(|(&offset, piece)| stream.piece(offset, piece))?;
            stream.expect(file.size)?;
        }
        if let Some(PlannedIndex { root, frames }) = &self.index {
            stream.sink.start_file(FileName::INDEX.as_str())?;
            stream.sink.write(root)?;
            for file in &frames.index.files {
                stream.sink.start_file(&file.name)?;
                for &chunk in &file.chunks {
                    frames.read(chunk, &mut stream.blob)?;
                    stream.sink.write(&stream.blob)?;
                }
            }
        }
        Ok(())
    }
}

struct Stream<'a> {
    plan: &'a Plan,
    sink: &'a mut dyn Sink,
    file: FileName,
    position: u64,
    /// Buffers for a frame as it was stored and as it is written.
    blob: Vec<u8>,
    frame: Vec<u8>,
}

impl Stream<'_> {
    fn expect(&self, offset: u64) -> Result<()> {
        if self.position == offset {
            return Ok(());
        }
        Err(MediaError::Unplanned(format!(
            "{} has reached byte {} instead of {offset}",
            self.file, self.position
        ))
        .into())
    }

    fn piece(&mut self, offset: u64, piece: &Piece) -> Result<()> {
        self.expect(offset)?;
        let plan = self.plan;
        match *piece {
            Piece::Ready(ref bytes) => {
                self.position += bytes.len() as u64;
                self.sink.write(bytes)
            }
            Piece::Lists { level, block } => {
                let level = &plan.levels[level];
                level
                    .lists(&level.blocks[block])
                    .write(self.file, &mut self.frame)?;
                self.flush_frame()
            }
            Piece::Frames { level, block } => {
                self.frames(&plan.levels[level], &plan.levels[level].blocks[block])
            }
            Piece::Region(index) => {
                let (source, region) = &plan.regions.stored[index];
                plan.sources[*source].read(region.blob, &mut self.blob)?;
                plan.regions
                    .frames
                    .write(region, &self.blob, &mut self.frame)?;
                self.flush_frame()
            }
        }
    }

    fn frames(&mut self, level: &PlannedLevel, block: &PlannedBlock) -> Result<()> {
        let mut shape = Shape::default();
        for parcel in block.parcels.clone() {
            let (source, stored) = &level.stored[parcel];
            self.plan.sources[*source].read(stored.blob, &mut self.blob)?;
            level.shape(parcel, &mut shape);
            for list in List::BOTH {
                if let Some(pointer) = level.parcels[parcel].pointer(list) {
                    self.expect(pointer.span.offset)?;
                    level
                        .write_frame(parcel, list, &shape, &self.blob, &mut self.frame)
                        .map_err(|overflow| overflow.at(level.path(parcel)))?;
                    self.flush_frame()?;
                }
            }
        }
        Ok(())
    }

    fn flush_frame(&mut self) -> Result<()> {
        self.frame.align(SectorSizes::WRITTEN.logical.into());
        self.position += self.frame.len() as u64;
        self.sink.write(&self.frame)
    }
}
