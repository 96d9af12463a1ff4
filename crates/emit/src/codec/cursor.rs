//! Reads big-endian fields within bounds. One decoder written against [`Cursor`] serves reading,
//! verifying and labelling: the last two only attach a [`Trace`].

use std::fmt::Display;

use super::fault::{Fault, Rule, prepend_step};
use super::rules;
use super::trace::{Field, Trace};
use super::units::{Angle, MakerId, Position};

/// The outcome of decoding. The error is a fault that leaves no way to go on.
pub(crate) type Decoded<T = ()> = Result<T, Box<Fault>>;

/// A position in a frame or record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    bytes: &'a [u8],
    position: usize,
    /// Where the field read last starts; faults point at it.
    last_field: usize,
    file: &'a str,
    /// Offset of `bytes` in `file`.
    base: u64,
    trace: Option<&'a Trace>,
}

impl<'a> Cursor<'a> {
    /// A cursor over bytes that belong to no file.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::in_file(bytes, "", 0)
    }

    /// A cursor over bytes that lie at `base` in `file`.
    pub fn in_file(bytes: &'a [u8], file: &'a str, base: u64) -> Self {
        Self {
            bytes,
            position: 0,
            last_field: 0,
            file,
            base,
            trace: None,
        }
    }

    /// The same cursor, reporting to `trace`.
    pub fn traced(self, trace: impl Into<Option<&'a Trace>>) -> Self {
        Self {
            trace: trace.into(),
            ..self
        }
    }

    /// Whether anyone listens to [`report`](Self::report); costly checks can be skipped if not.
    #[inline]
    pub fn is_checking(&self) -> bool {
        self.trace.is_some()
    }

    /// Whether the disc being checked is another maker's.
    pub fn is_foreign(&self) -> bool {
        self.trace.is_some_and(|trace| trace.foreign)
    }

    /// Bytes read so far.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The file offset of the next field.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.base + self.position as u64
    }

    /// The file that holds the bytes.
    pub fn file(&self) -> &'a str {
        self.file
    }

    /// Size of the whole frame or record.
    #[inline]
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes not read yet.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    /// A cursor over `length` bytes at `start`, counted from the start of this one.
    /// If they are not all there, the fault points at the field read last.
    #[inline]
    pub fn slice(&self, name: &str, start: usize, length: usize) -> Decoded<Self> {
        match self.bytes.get(start..).and_then(|tail| tail.get(..length)) {
            Some(bytes) => Ok(Self {
                bytes,
                position: 0,
                last_field: 0,
                base: self.base + start as u64,
                ..*self
            }),
            None => Err(self.beyond_end(name, start, length)),
        }
    }

    /// A cursor over everything from `start` on, counted from the start of this one.
    #[inline]
    pub fn tail(&self, name: &str, start: usize) -> Decoded<Self> {
        self.slice(name, start, self.size().saturating_sub(start))
    }

    /// Steps over the next `length` bytes and returns a cursor over them.
    #[inline]
    pub fn take(&mut self, name: &str, length: usize) -> Decoded<Self> {
        let taken = self.slice(name, self.position, length)?;
        self.position += length;
        Ok(taken)
    }

    /// Makes sure that `count` records of at least `size` bytes follow. Call it before allocating.
    #[inline]
    pub fn expect_records(&self, name: &str, count: usize, size: usize) -> Decoded {
        self.slice(name, self.position, count.saturating_mul(size))
            .map(drop)
    }

    /// The next `length` bytes as one field.
    #[inline]
    pub fn bytes(&mut self, name: &'static str, length: usize) -> Decoded<&'a [u8]> {
        let Some(bytes) = self.rest().get(..length) else {
            return Err(self.beyond_end(name, self.position, length));
        };
        self.last_field = self.position;
        self.position += length;
        if let Some(trace) = self.trace
            && trace.labelling
            && length > 0
        {
            self.label(trace, name, bytes);
        }
        Ok(bytes)
    }

    /// The next `N` bytes as one field.
    #[inline]
    pub fn array<const N: usize>(&mut self, name: &'static str) -> Decoded<[u8; N]> {
        let mut array = [0; N];
        array.copy_from_slice(self.bytes(name, N)?);
        Ok(array)
    }

    #[inline]
    pub fn u8(&mut self, name: &'static str) -> Decoded<u8> {
        self.array(name).map(u8::from_be_bytes)
    }

    #[inline]
    pub fn u16(&mut self, name: &'static str) -> Decoded<u16> {
        self.array(name).map(u16::from_be_bytes)
    }

    #[inline]
    pub fn u24(&mut self, name: &'static str) -> Decoded<u32> {
        self.array(name)
            .map(|[high, middle, low]| u32::from_be_bytes([0, high, middle, low]))
    }

    #[inline]
    pub fn u32(&mut self, name: &'static str) -> Decoded<u32> {
        self.array(name).map(u32::from_be_bytes)
    }

    /// A 2-byte `SWS` size, in bytes.
    #[inline]
    pub fn size16(&mut self, name: &'static str) -> Decoded<usize> {
        let bytes = usize::from(self.u16(name)?) * 2;
        self.explain(|| format!("{bytes} bytes"));
        Ok(bytes)
    }

    /// A 4-byte `SWS` size, in bytes.
    pub fn size32(&mut self, name: &'static str) -> Decoded<usize> {
        let bytes = (self.u32(name)? as usize).saturating_mul(2);
        self.explain(|| format!("{bytes} bytes"));
        Ok(bytes)
    }

    /// A 2-byte `D` offset, in bytes; all ones is none.
    #[inline]
    pub fn offset16(&mut self, name: &'static str) -> Decoded<Option<usize>> {
        let words = self.u16(name)?;
        Ok(self.explain_offset((words != u16::MAX).then_some(words.into())))
    }

    /// A 4-byte `D` offset, in bytes; all ones is none.
    #[inline]
    pub fn offset32(&mut self, name: &'static str) -> Decoded<Option<usize>> {
        let words = self.u32(name)?;
        Ok(self.explain_offset((words != u32::MAX).then_some(words as usize)))
    }

    /// A 3-byte angle.
    pub fn angle(&mut self, name: &'static str) -> Decoded<Angle> {
        let angle = Angle::from_field(self.u24(name)?);
        self.explain(|| format!("{angle} degrees"));
        Ok(angle)
    }

    /// An 8-byte `PID`. Its two extension bytes have no known use and are passed over.
    pub fn parcel_id(&mut self, name: &'static str) -> Decoded<Position> {
        let id = u64::from_be_bytes(self.array(name)?);
        let [latitude, longitude] =
            [id >> 40, id >> 8 & 0xFF_FFFF].map(|field| Angle::from_field(field as u32));
        self.explain(|| format!("{longitude},{latitude}"));
        Ok(Position {
            latitude,
            longitude,
        })
    }

    /// A 12-byte `MID`.
    pub fn maker_id(&mut self, name: &'static str) -> Decoded<MakerId> {
        self.array(name).map(MakerId)
    }

    /// Steps over reserved bytes, reporting them unless they are 0.
    pub fn reserved_bytes(&mut self, length: usize) -> Decoded {
        let bytes = self.bytes("reserved", length)?;
        if self.is_checking()
            && let Some(index) = bytes.iter().position(|&byte| byte != 0)
        {
            let offset = self.base + (self.last_field + index) as u64;
            self.report_at(offset, rules::RESERVED_BITS, || {
                format!("reserved byte is {:02X}, not 0", bytes[index])
            });
        }
        Ok(())
    }

    /// Reports the field read last, whose value is `value`, if it has a bit of `mask` set.
    #[inline]
    pub fn reserved_bits(&self, value: impl Into<u32>, mask: u32) {
        let set = value.into() & mask;
        self.check(set == 0, rules::RESERVED_BITS, || {
            format!("reserved bits {set:04X} are set")
        });
    }

    /// Says what the field read last stands for. Runs only when fields are labelled.
    #[inline]
    pub fn explain(&self, meaning: impl FnOnce() -> String) {
        if let Some(trace) = self.trace
            && trace.labelling
            && let Some(field) = trace.fields.borrow_mut().last_mut()
        {
            field.meaning = meaning();
        }
    }

    /// A fault at the field read last, to return when decoding cannot go on.
    #[cold]
    pub fn fault(&self, rule: Rule, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault::new(
            rule,
            self.file,
            self.base + self.last_field as u64,
            message,
        ))
    }

    /// Reports a fault at the field read last unless `holds`. Decoding goes on.
    #[inline]
    pub fn check(&self, holds: bool, rule: Rule, message: impl FnOnce() -> String) {
        if !holds {
            self.report(rule, message);
        }
    }

    /// Reports a fault at the field read last. Decoding goes on.
    pub fn report(&self, rule: Rule, message: impl FnOnce() -> String) {
        self.report_at(self.base + self.last_field as u64, rule, message);
    }

    /// Reports a fault at a file offset taken earlier from [`offset`](Self::offset).
    #[cold]
    pub fn report_at(&self, offset: u64, rule: Rule, message: impl FnOnce() -> String) {
        if let Some(trace) = self.trace {
            trace.report(Fault::new(rule, self.file, offset, message()));
        }
    }

    /// Runs `decode` with one more step on the path, such as `format_args!("multilink {number}")`.
    /// The step is formatted only if there is a fault or a label to put it on.
    #[inline]
    pub fn within<T>(
        &mut self,
        step: impl Display,
        decode: impl FnOnce(&mut Self) -> Decoded<T>,
    ) -> Decoded<T> {
        let mark = self.trace.map(|trace| (trace, trace.mark()));
        let mut result = decode(self);
        if let Some((trace, mark)) = mark {
            trace.prepend_since(mark, &step);
        }
        if let Err(fault) = &mut result {
            prepend_step(&mut fault.path, &step);
        }
        result
    }

    /// Like [`within`](Self::within), for checks that cannot fail.
    pub fn with_step(&self, step: impl Display, check: impl FnOnce(&Self)) {
        let mark = self.trace.map(|trace| (trace, trace.mark()));
        check(self);
        if let Some((trace, mark)) = mark {
            trace.prepend_since(mark, &step);
        }
    }

    /// When checking, reports a failed part and gives `None`, so that its siblings are still
    /// checked. When only reading, passes the failure on.
    pub fn recover<T>(&self, result: Decoded<T>) -> Decoded<Option<T>> {
        match (result, self.trace) {
            (Err(fault), Some(trace)) => {
                trace.report(*fault);
                Ok(None)
            }
            (result, _) => result.map(Some),
        }
    }

    #[inline]
    fn explain_offset(&self, words: Option<usize>) -> Option<usize> {
        let bytes = words.map(|words| words.saturating_mul(2));
        self.explain(|| bytes.map_or("none".to_owned(), |bytes| format!("byte {bytes}")));
        bytes
    }

    #[cold]
    fn label(&self, trace: &Trace, name: &'static str, bytes: &[u8]) {
        trace.fields.borrow_mut().push(Field {
            path: String::new(),
            name,
            file: self.file.to_owned(),
            offset: self.base + self.last_field as u64,
            bytes: bytes.to_vec(),
            meaning: String::new(),
        });
    }

    #[cold]
    fn beyond_end(&self, name: &str, start: usize, length: usize) -> Box<Fault> {
        let size = self.size();
        self.fault(
            rules::RECORD_FITS,
            format!("{name} needs {length} bytes at byte {start} of a part that has {size}"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_past_the_end_names_field_path_file_and_offset() {
        let mut cursor = Cursor::in_file(&[0, 1, 2], "A.KWI", 100);
        let fault = cursor
            .within("level 0", |cursor| {
                cursor.u8("first")?;
                cursor.u8("count")?;
                cursor.within(format_args!("block {}", 14), |cursor| cursor.u16("size"))
            })
            .unwrap_err();
        assert_eq!(
            fault.to_string(),
            "A.KWI at byte 101: level 0 > block 14: size needs 2 bytes at byte 2 of a part that \
             has 3 [record-fits, KIWI 1]"
        );
    }

    #[test]
    fn trace_gathers_labels_and_faults_under_their_path() {
        let trace = Trace::labelling();
        let mut cursor = Cursor::in_file(&[0, 5, 0, 9], "A.KWI", 32).traced(&trace);
        let header = |cursor: &mut Cursor| {
            cursor.size16("header size")?;
            cursor.reserved_bytes(2)
        };
        cursor.within("header", header).unwrap();
        let (fields, faults) = (trace.fields.take(), trace.faults.take());
        assert_eq!(
            (&*fields[0].path, &*fields[0].meaning),
            ("header", "10 bytes")
        );
        assert_eq!(
            (faults[0].rule, faults[0].offset),
            (rules::RESERVED_BITS, 35)
        );
    }

    #[test]
    fn huge_count_is_refused_without_overflow() {
        assert!(
            Cursor::new(&[0; 8])
                .expect_records("nodes", usize::MAX, 6)
                .is_err()
        );
    }
}
