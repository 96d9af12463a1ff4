//! The bytes of kiwic's guidance frame.

use super::{FIELDS, GuidanceFrame, Run, TrafficSide};
use crate::codec::buffer::Buffer;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::parts::step_over;
use crate::frames::put::is_set;
use crate::frames::{FrameError, LinkIds};
use crate::{MakerId, Result};

pub(crate) const DATA_CODE: [u8; 4] = *b"ROAD";
const VERSION: u16 = 2;

// The bit of each text and each flag of a run. The second byte, which bit 7 announces, is bits 8 up.
const TEXT_BITS: [u8; FIELDS] = [0, 1, 2, 3, 4, 8];
const FLAG_BITS: [u8; 4] = [5, 6, 9, 10];
const MORE: u8 = 0x80;

impl Run {
    fn bits(&self) -> [u8; 2] {
        let texts = self.texts.iter().map(|&text| text != 0).zip(TEXT_BITS);
        let all = texts.chain(self.flags.into_iter().zip(FLAG_BITS));
        all.map(|(is_set, bit)| u16::from(is_set) << bit)
            .sum::<u16>()
            .to_le_bytes()
    }
}

impl GuidanceFrame {
    /// Appends the whole extended frame to `out`, from its maker id to its padding; nothing if it
    /// is empty or fails.
    pub fn encode(&self, out: &mut Vec<u8>) -> Result<(), FrameError> {
        if self.is_empty() {
            return Ok(());
        }
        let (start, runs) = (out.len(), self.merged_runs()?);
        out.put(&MakerId::KIWIC.0);
        out.put(&DATA_CODE);
        // What version 1 can hold is written so, for the readers that know only that.
        if self.side.is_none() && runs.iter().all(|run| run.bits()[1] == 0) {
            out.put_u16(1);
        } else {
            out.put_u16(VERSION);
            out.put_u8(self.side.map_or(0, |side| side as u8));
        }
        put_number(out, self.texts.len());
        for text in &self.texts {
            put_number(out, text.len());
            out.put(self.text[text.clone()].as_bytes());
        }
        put_number(out, runs.len());
        let mut last = 0;
        for run in runs {
            let Run { ids, texts, .. } = run;
            put_number(out, (ids.first - last - 1) as usize);
            put_number(out, (ids.last - ids.first) as usize);
            match run.bits() {
                [first, 0] => out.put_u8(first),
                [first, second] => out.put(&[first | MORE, second]),
            }
            texts
                .iter()
                .filter(|&&text| text != 0)
                .for_each(|&text| put_number(out, text as usize - 1));
            last = ids.last;
        }
        let bytes = (out.len() - start).next_multiple_of(4);
        if bytes > Self::MAX_BYTES {
            out.truncate(start);
            return Err(FrameError::TooLarge {
                frame: "guidance",
                bytes,
                limit: Self::MAX_BYTES,
            });
        }
        out.resize(start + bytes, 0);
        Ok(())
    }

    fn merged_runs(&self) -> Result<Vec<Run>, FrameError> {
        let mut runs = self.runs.clone();
        runs.sort_unstable_by_key(|run| run.ids);
        let mut conflict = false;
        runs.dedup_by(|run, kept| {
            let touches = run.ids.first <= kept.ids.last + 1 && self.entry(run) == self.entry(kept);
            conflict |= !touches && run.ids.first <= kept.ids.last;
            if touches {
                kept.ids.last = kept.ids.last.max(run.ids.last);
            }
            touches
        });
        if conflict {
            Err(FrameError::Inconsistent(
                "a link is given different guidance twice",
            ))
        } else {
            Ok(runs)
        }
    }

    /// Reads an extended guidance frame. One of another maker or kind gives an empty frame.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut frame = Self::default();
        frame.read(Cursor::new(bytes))?;
        Ok(frame)
    }

    /// Replaces the contents by the extended frame under `frame`, and tells whether it is kiwic's.
    pub(crate) fn read(&mut self, mut frame: Cursor) -> Decoded<bool> {
        self.clear();
        if frame.size() == 0 {
            return Ok(false);
        }
        if (frame.maker_id("maker id")?, frame.array("data code")?) != (MakerId::KIWIC, DATA_CODE) {
            return step_over(&mut frame, "payload").map(|()| false);
        }
        let version = frame.u16("version")?;
        if !(1..=VERSION).contains(&version) {
            return Err(frame.fault(
                frame_rules::GUIDANCE_PAYLOAD,
                format!("version {version}, but this kiwic reads only versions 1 to {VERSION}"),
            ));
        }
        if version > 1 {
            self.side = match frame.u8("traffic side")? {
                0 => None,
                1 => Some(TrafficSide::Right),
                2 => Some(TrafficSide::Left),
                other => {
                    return Err(frame.fault(
                        frame_rules::GUIDANCE_PAYLOAD,
                        format!("traffic side {other}, not 0 to 2"),
                    ));
                }
            };
        }
        for _ in 0..read_number(&mut frame, "texts")? {
            let length = read_number(&mut frame, "text length")?;
            let text = str::from_utf8(frame.bytes("text", length as usize)?);
            let text = text
                .map_err(|_| frame.fault(frame_rules::GUIDANCE_PAYLOAD, "a text is not UTF-8"))?;
            frame.explain(|| format!("{text:?}"));
            self.add_text(text);
        }
        for number in 0..read_number(&mut frame, "runs")? {
            let run = frame.within(format_args!("run {number}"), |frame| {
                self.read_run(frame, version)
            })?;
            self.runs.push(run);
        }
        let padding = frame.bytes("padding", frame.rest().len())?;
        frame.check(
            padding.iter().all(|&byte| byte == 0),
            frame_rules::GUIDANCE_PAYLOAD,
            || format!("{} bytes follow the last run", padding.len()),
        );
        Ok(true)
    }

    fn read_run(&self, frame: &mut Cursor, version: u16) -> Decoded<Run> {
        let before = self.runs.last().map_or(0, |run| run.ids.last);
        let first = (before + 1).saturating_add(read_number(frame, "ids skipped")?);
        let last = first.saturating_add(read_number(frame, "last link id minus first")?);
        frame.explain(|| format!("links {first} to {last}"));
        if last > LinkIds::MAX_ID {
            return Err(frame.fault(
                frame_rules::GUIDANCE_PAYLOAD,
                format!("link id {last} is beyond 30 bits"),
            ));
        }
        let mut bits = [frame.u8("flags, texts present")?, 0];
        if version == 1 {
            frame.reserved_bits(bits[0], MORE.into());
        } else if bits[0] & MORE != 0 {
            bits[1] = frame.u8("more flags")?;
            frame.reserved_bits(bits[1], 0xF8);
        }
        let present = u16::from_le_bytes(bits);
        let mut texts = [0; FIELDS];
        for field in (0..FIELDS).filter(|&field| is_set(present, TEXT_BITS[field])) {
            let number = read_number(frame, "text number")?;
            if number as usize >= self.texts.len() {
                return Err(frame.fault(
                    frame_rules::GUIDANCE_PAYLOAD,
                    format!("text {number} of {}", self.texts.len()),
                ));
            }
            frame.explain(|| format!("{:?}", self.text(number + 1)));
            texts[field] = number + 1;
        }
        Ok(Run {
            ids: LinkIds { first, last },
            texts,
            flags: FLAG_BITS.map(|bit| is_set(present, bit)),
        })
    }
}

/// Unsigned LEB128: seven bits a byte, lowest first, bit 7 set on all but the last.
fn put_number(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn read_number(frame: &mut Cursor, name: &'static str) -> Decoded<u32> {
    let continued = frame
        .rest()
        .iter()
        .take(5)
        .take_while(|&&byte| byte >= 0x80)
        .count();
    let bytes = frame.bytes(name, continued + 1)?;
    let number = bytes
        .iter()
        .rev()
        .fold(0_u64, |number, byte| number << 7 | u64::from(byte & 0x7F));
    frame.explain(|| number.to_string());
    u32::try_from(number)
        .ok()
        .filter(|_| continued < 5)
        .ok_or_else(|| {
            frame.fault(
                frame_rules::GUIDANCE_PAYLOAD,
                format!("{name} is beyond 32 bits"),
            )
        })
}
