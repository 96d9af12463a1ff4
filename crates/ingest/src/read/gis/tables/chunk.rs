//! Rows as they are stored, packed into chunks that travel from the reader to the decoding threads.

/// A run of rows, each a list of byte strings whose meaning is up to its format.
#[derive(Default)]
pub(crate) struct Chunk {
    bytes: Vec<u8>,
    cell_ends: Vec<usize>,
    /// Each row's number and the end of its cells.
    rows: Vec<(u64, usize)>,
    /// The fraction of the layer that has been read with this chunk.
    pub(crate) progress: f64,
}

impl Chunk {
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let mut first = 0_usize;
        self.rows.iter().map(move |&(number, end)| {
            let start = first.checked_sub(1).map_or(0, |cell| self.cell_ends[cell]);
            let ends = &self.cell_ends[std::mem::replace(&mut first, end)..end];
            Row {
                number,
                bytes: &self.bytes,
                start,
                ends,
            }
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Its number as users count: the line in a text of lines, otherwise its place from 1.
    pub(crate) number: u64,
    bytes: &'a [u8],
    start: usize,
    ends: &'a [usize],
}

impl<'a> Row<'a> {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Empty beyond the last cell.
    pub(crate) fn cell(&self, index: usize) -> &'a [u8] {
        let Some(&end) = self.ends.get(index) else {
            return &[];
        };
        &self.bytes[index
            .checked_sub(1)
            .map_or(self.start, |before| self.ends[before])..end]
    }
}

/// Where a format writes its rows.
pub(crate) struct Chunker<'a> {
    chunk: Chunk,
    /// Takes a full chunk, and says whether more are wanted.
    deliver: &'a mut dyn FnMut(Chunk) -> bool,
}

impl<'a> Chunker<'a> {
    const BYTES: usize = 256 << 10;
    const ROWS: usize = 2048;

    pub(crate) fn new(deliver: &'a mut dyn FnMut(Chunk) -> bool) -> Self {
        Self {
            chunk: Chunk::default(),
            deliver,
        }
    }

    /// The buffer that the open cell grows at the end of.
    pub(crate) fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.chunk.bytes
    }

    pub(crate) fn end_cell(&mut self) {
        self.chunk.cell_ends.push(self.chunk.bytes.len());
    }

    pub(crate) fn cell(&mut self, bytes: &[u8]) {
        self.bytes().extend_from_slice(bytes);
        self.end_cell();
    }

    /// Ends a row, and says whether more are wanted.
    #[must_use]
    pub(crate) fn end_row(&mut self, number: u64, progress: impl FnOnce() -> f64) -> bool {
        self.chunk.rows.push((number, self.chunk.cell_ends.len()));
        if self.chunk.bytes.len() < Self::BYTES && self.chunk.rows.len() < Self::ROWS {
            return true;
        }
        self.chunk.progress = progress().min(1.0);
        (self.deliver)(std::mem::take(&mut self.chunk))
    }

    pub(crate) fn finish(mut self) {
        if !self.chunk.rows.is_empty() {
            self.chunk.progress = 1.0;
            (self.deliver)(self.chunk);
        }
    }
}
