//! Reads a block's two lists and joins them into parcels.

use rustc_hash::FxHashSet;

use super::{HEAD_SIZE, List, Parcel};
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::units::{SectorAddress, SectorSizes};
use crate::geometry::MOST_PER_SIDE;
use crate::records::parcel_management::BlockKey;
use crate::records::pointer::RawPointer;
use crate::{Cell, Counts, Extent, LevelGeometry, ListType, Location, Pointer, Rule};

/// What a list says of one regular parcel.
#[derive(Clone, Debug, Default)]
enum Entry {
    #[default]
    Absent,
    Frame(Pointer),
    Divided {
        division: u8,
        parts: Vec<Option<Pointer>>,
    },
}

impl Entry {
    fn frame(&self) -> Option<Pointer> {
        match self {
            Self::Frame(pointer) => Some(*pointer),
            _ => None,
        }
    }
}

/// One list, which is empty if the block does not have it.
#[derive(Default)]
struct Entries {
    entries: Vec<Entry>,
    /// The file offset of the first record.
    offset: u64,
}

impl Entries {
    fn get(&self, number: u32) -> &Entry {
        self.entries.get(number as usize).unwrap_or(&Entry::Absent)
    }
}

struct Block<'a> {
    information: Cursor<'a>,
    level: &'a LevelGeometry,
    key: BlockKey,
    sectors: SectorSizes,
    list_type: ListType,
}

/// The parcels of the block whose information fills `information`, in the order of the lists.
pub(crate) fn read(
    information: Cursor,
    level: &LevelGeometry,
    key: BlockKey,
    sectors: SectorSizes,
) -> Decoded<Vec<Parcel>> {
    let mut head = information;
    let Some((division, list_type)) = management_type(&mut head)? else {
        return Ok(Vec::new());
    };
    head.check(division == 0, rules::LIST_TYPE, || {
        format!("a block's information has type number {division}, not 0")
    });
    let guidance_start = head.offset16("offset to the guidance list")?;
    let block = Block {
        information,
        level,
        key,
        sectors,
        list_type,
    };

    let has_map = level.map_frames.total() > 0;
    let (map, map_end) = if has_map {
        block.read_list(List::Map, HEAD_SIZE)?
    } else {
        (Entries::default(), HEAD_SIZE)
    };
    // Supplement 3-2 gives 0 as the offset of a guidance list that has no main map list before it.
    let guidance = match guidance_start.map(|start| {
        if start == 0 && !has_map {
            HEAD_SIZE
        } else {
            start
        }
    }) {
        None => Ok(Entries::default()),
        Some(_) if level.guidance_frames.total() == 0 => Err(head.fault(
            rules::GUIDANCE_LIST,
            "the level has no guidance frames, so the offset to the guidance list must be FFFF",
        )),
        Some(start) if !(map_end..information.size()).contains(&start) => Err(head.fault(
            rules::GUIDANCE_LIST,
            format!(
                "the guidance list is at byte {start}, but must lie between bytes {map_end} and {}",
                information.size()
            ),
        )),
        Some(start) => block
            .read_list(List::Guidance, start)
            .map(|(entries, _)| entries),
    };
    Ok(block.join(&map, &head.recover(guidance)?.unwrap_or_default()))
}

/// The type number and the list type; `None` for the null type, which has no list (§6.3 (3)).
fn management_type(cursor: &mut Cursor) -> Decoded<Option<(u8, ListType)>> {
    let word = cursor.u16("parcel management type")?;
    cursor.reserved_bits(word, 0xFC00);
    let (division, list_type) = ((word >> 8 & 3) as u8, word as u8);
    cursor.explain(|| format!("type number {division}, list type {list_type}"));
    if list_type == u8::MAX {
        return Ok(None);
    }
    let list_type = ListType::try_from(list_type).map_err(|_| {
        cursor.fault(
            rules::LIST_TYPE,
            format!("list type {list_type} is not 0, 1, 2, 100 or 255"),
        )
    })?;
    Ok(Some((division, list_type)))
}

impl Block<'_> {
    /// A list with its divided information, and where that ends.
    fn read_list(&self, list: List, start: usize) -> Decoded<(Entries, usize)> {
        let count = self.level.parcels.total() as usize;
        let mut records = self.information.tail("parcel list", start)?;
        records.expect_records("parcel list", count, self.list_type.record_size())?;
        let mut entries = Entries {
            entries: Vec::with_capacity(count),
            offset: records.offset(),
        };
        let mut end = start + count * self.list_type.record_size();
        // Bounds the work, should many parcels name the same divided information.
        let mut unread = self.information.size() - end;
        for number in 0..count {
            let entry = records.within(
                format_args!("parcel {number} > {} record", list.name()),
                |records| {
                    let raw = RawPointer::read(records, self.list_type, self.sectors)?;
                    if raw.pointer.span.size > 0 || raw.address == SectorAddress::NONE {
                        return Ok(raw.checked(records).map_or(Entry::Absent, Entry::Frame));
                    }
                    self.check_parent(raw.pointer, records);
                    let divided = self.read_divided(list, raw, &mut end, &mut unread);
                    Ok(records.recover(divided)?.unwrap_or_default())
                },
            )?;
            entries.entries.push(entry);
        }
        Ok((entries, end))
    }

    /// The record of a divided parcel has no frame to measure, and names the file of its parts' list.
    fn check_parent(&self, parent: Pointer, records: &Cursor) {
        let (at, own_file) = (parent.record_offset + 6, self.information.file());
        if let Some(size) = parent.second_size.filter(|&size| size > 0) {
            records.report_at(at, rules::SECOND_SIZE, || {
                format!("a divided parcel has a second size of {size} bytes")
            });
        }
        if self.list_type == ListType::Files && parent.span.file.as_str() != own_file {
            records.report_at(at, rules::FILE_NAME, || {
                format!(
                    "a divided parcel names {}, but its parts are listed in {own_file}",
                    parent.span.file
                )
            });
        }
    }

    /// The divided information that `parent` names, which should start at `end`.
    fn read_divided(
        &self,
        list: List,
        parent: RawPointer,
        end: &mut usize,
        unread: &mut usize,
    ) -> Decoded<Entry> {
        let start = (parent.address.0 as usize).saturating_mul(2);
        let misplaced = |message| {
            Box::new(crate::Fault::new(
                rules::DIVIDED_PLACEMENT,
                self.information.file(),
                parent.pointer.record_offset,
                message,
            ))
        };
        if start.saturating_add(HEAD_SIZE) > self.information.size() || start < HEAD_SIZE {
            return Err(misplaced(format!(
                "the divided information at byte {start} is outside the block's {} bytes",
                self.information.size()
            )));
        }
        if start != *end {
            self.information.report_at(
                parent.pointer.record_offset,
                rules::DIVIDED_PLACEMENT,
                || format!("the divided information is at byte {start}, but belongs at byte {end}"),
            );
        }
        let mut cursor = self.information.tail("divided information", start)?;
        let Some((division, list_type)) = management_type(&mut cursor)? else {
            *end += HEAD_SIZE;
            return Ok(Entry::Absent);
        };
        let counts = self.level.division(division).ok_or_else(|| {
            cursor.fault(
                rules::LIST_TYPE,
                format!("the level does not use division type {division}"),
            )
        })?;
        let offset = cursor.offset16("offset to the guidance list")?;
        let expected = (list == List::Guidance).then_some(0);
        cursor.check(offset == expected, rules::GUIDANCE_LIST, || {
            format!(
                "divided {} information must have the guidance offset {}",
                list.name(),
                if expected.is_some() { "0" } else { "FFFF" }
            )
        });

        let size = HEAD_SIZE + counts.total() as usize * list_type.record_size();
        *unread = unread.checked_sub(size).ok_or_else(|| {
            misplaced(format!(
                "the block has no room for {size} more bytes of divided information"
            ))
        })?;
        *end += size;
        let mut seen = FxHashSet::default();
        let read_part = |number| {
            cursor.within(format_args!("part {number}"), |cursor| {
                let raw = RawPointer::read(cursor, list_type, self.sectors)?;
                let divided = raw.pointer.span.size == 0 && raw.address != SectorAddress::NONE;
                let part = if divided { None } else { raw.checked(cursor) };
                if divided || part.is_some_and(|part| !seen.insert(part.span)) {
                    cursor.report_at(raw.pointer.record_offset, rules::DIVIDED_PLACEMENT, || {
                        "a part is divided again, or integrated with another".into()
                    });
                    return Ok(None);
                }
                Ok(part)
            })
        };
        Ok(Entry::Divided {
            division,
            parts: (0..counts.total()).map(read_part).collect::<Decoded<_>>()?,
        })
    }

    fn join(&self, map: &Entries, guidance: &Entries) -> Vec<Parcel> {
        let (level, counts) = (self.level.level, self.level.parcels);
        let mut parcels = Vec::new();
        let mut joined = vec![false; counts.total() as usize];
        let mut seen = FxHashSet::default();
        for number in 0..counts.total() as u32 {
            let entries = [map.get(number), guidance.get(number)];
            // The main map gives the parcel its shape, unless it has no frame there.
            let leader = if matches!(entries[0], Entry::Absent) {
                guidance
            } else {
                map
            };
            if joined[number as usize] || matches!(leader.get(number), Entry::Absent) {
                continue;
            }
            let cell = self.level.cell(Location {
                block_set: self.key.0,
                block: self.key.1,
                parcel: number,
            });
            let unlike = |number| {
                self.report(
                    guidance,
                    number,
                    rules::LISTS_ALIKE,
                    "the guidance parcel is not divided or integrated as the main map's is",
                )
            };
            if let Entry::Divided { division, parts } = leader.get(number) {
                let [map_parts, guidance_parts] = entries.map(|entry| match entry {
                    Entry::Divided {
                        division: own,
                        parts,
                    } if own == division => &parts[..],
                    Entry::Absent => &[],
                    _ => {
                        unlike(number);
                        &[]
                    }
                });
                let counts = self.level.division(*division).unwrap_or(Counts::square(1));
                for index in 0..parts.len() {
                    let Cell { row, column } = counts.cell(index as u32);
                    let [map, guidance] = [map_parts, guidance_parts]
                        .map(|parts| parts.get(index).copied().flatten());
                    let extent = Extent::Part {
                        division: *division,
                        row: row as u8,
                        column: column as u8,
                    };
                    parcels.extend(map.or(guidance).map(|_| Parcel {
                        level,
                        cell,
                        extent,
                        map,
                        guidance,
                    }));
                }
                continue;
            }
            let size = self.rectangle(leader, number, &joined);
            let [map_frame, guidance_frame] = entries.map(Entry::frame);
            let members =
                (0..size.total() as u32).map(|member| number + counts.number(size.cell(member)));
            members
                .clone()
                .for_each(|member| joined[member as usize] = true);
            let differs = |&member: &u32| {
                matches!(guidance.get(member), Entry::Divided { .. })
                    || !Pointer::same_target(guidance.get(member).frame(), guidance_frame)
            };
            members.clone().find(differs).map(unlike);
            if leader
                .get(number)
                .frame()
                .is_some_and(|frame| !seen.insert(frame.span))
            {
                self.report(leader, number, rules::INTEGRATION, "the parcel shares its frame with others, but they are no rectangle of at most 8 x 8");
                continue;
            }
            let shared = map_frame
                .and(guidance_frame)
                .is_some_and(|frame| !seen.insert(frame.span));
            if shared {
                unlike(number);
            }
            let extent = Extent::Integrated {
                rows: size.rows as u8,
                columns: size.columns as u8,
            }
            .normalized();
            parcels.push(Parcel {
                level,
                cell,
                extent,
                map: map_frame,
                guidance: guidance_frame.filter(|_| !shared),
            });
        }
        parcels
    }

    /// The largest rectangle of equal records that has its south-west corner at `number`.
    fn rectangle(&self, list: &Entries, number: u32, joined: &[bool]) -> Counts {
        let counts = self.level.parcels;
        let (corner, frame) = (counts.cell(number), list.get(number).frame());
        let same = |row: u32, column: u32| {
            let member = number + counts.number(Cell::new(row, column));
            !joined[member as usize] && Pointer::same_target(list.get(member).frame(), frame)
        };
        let columns = (0..MOST_PER_SIDE.min(counts.columns - corner.column))
            .take_while(|&column| same(0, column))
            .count() as u32;
        let rows = (0..MOST_PER_SIDE.min(counts.rows - corner.row))
            .take_while(|&row| (0..columns).all(|column| same(row, column)))
            .count() as u32;
        Counts::new(rows, columns)
    }

    fn report(&self, list: &Entries, number: u32, rule: Rule, message: &str) {
        let offset = list.offset + u64::from(number) * self.list_type.record_size() as u64;
        self.information
            .with_step(format_args!("parcel {number}"), |cursor| {
                cursor.report_at(offset, rule, || message.into())
            });
    }
}
