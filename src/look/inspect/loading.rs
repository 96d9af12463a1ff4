//! The table of modules at the start of `LOADING.KWI`, the head unit's program (chapter 30).

use std::fmt;

use kiwic_emit::media::DiscFile;
use schemars::JsonSchema;
use serde::Serialize;

const HEADER_SIZE: usize = 4;
const SYSTEM_SIZE: usize = 16;
const IDENTITY_SIZE: usize = 64;
const MANAGEMENT_SIZE: usize = 256;
const SECTOR: u64 = 2048;
/// Room for some 3,000 modules.
const LARGEST_TABLE: u64 = 1 << 20;

/// What `LOADING.KWI` says that it holds.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub(super) struct Loading {
    /// The modules of every system, in the order of the table.
    modules: Vec<Module>,
    /// Why the table cannot be read.
    fault: Option<&'static str>,
}

#[derive(Debug, Serialize, JsonSchema)]
struct Module {
    /// The number of its system, from 0.
    system: usize,
    /// The system's maker: text, or a maker id in hexadecimal.
    maker: String,
    /// Its name.
    name: String,
    /// Its version.
    version: String,
    /// Its title.
    title: String,
    /// `initial loader`, `program`, `library` or `data`.
    kind: &'static str,
    /// It is marked as a diagnostic module.
    diagnostic: bool,
    /// It is marked as a test module.
    test: bool,
    /// The address of its code as stored: a sector address, or on some discs a sector's number.
    address: u32,
    /// The bytes of its code.
    size: u64,
}

impl Loading {
    pub(super) fn read(file: &DiscFile) -> kiwic_emit::Result<Self> {
        let table = file.read(0, file.size().min(LARGEST_TABLE) as usize)?;
        // The known readers differ on whether all system records come before the first module.
        let modules = [true, false].into_iter().find_map(|systems_first| {
            let fits = |module: &Module| module.size <= file.size();
            modules(&table, systems_first).filter(|modules| modules.iter().all(fits))
        });
        Ok(Self {
            fault: modules
                .is_none()
                .then_some("it does not start with a table of modules"),
            modules: modules.unwrap_or_default(),
        })
    }
}

fn modules(mut table: &[u8], systems_first: bool) -> Option<Vec<Module>> {
    let mut take = |size: usize| table.split_off(..size);
    let count_of = |field: &[u8]| match *field {
        [high, low, 0, 0] => Some(usize::from(u16::from_be_bytes([high, low]))),
        _ => None,
    };
    let systems = count_of(take(HEADER_SIZE)?).filter(|&count| count > 0)?;
    let mut records = take(usize::from(systems_first) * systems * SYSTEM_SIZE)?.chunks(SYSTEM_SIZE);
    let mut modules = Vec::new();
    for system in 0..systems {
        let (maker, count) = records.next().or_else(|| take(SYSTEM_SIZE))?.split_at(12);
        let count = count_of(count).filter(|&count| count > 0)?;
        let identities = take(count * IDENTITY_SIZE)?.chunks(IDENTITY_SIZE);
        for (identity, management) in
            identities.zip(take(count * MANAGEMENT_SIZE)?.chunks(MANAGEMENT_SIZE))
        {
            let sectors = u16::from_be_bytes(*management.last_chunk()?);
            modules.push(Module {
                system,
                maker: text(maker),
                name: text(&identity[4..56]),
                version: text(&identity[56..]),
                title: text(&management[4..68]),
                kind: ["initial loader", "program", "library", "data"]
                    [usize::from(identity[0] & 3)],
                diagnostic: identity[0] & 0x80 != 0,
                test: identity[0] & 0x40 != 0,
                address: u32::from_be_bytes(*management[250..].first_chunk()?),
                size: u64::from(sectors) * SECTOR,
            });
        }
    }
    Some(modules)
}

/// The field without its padding, or all of it in hexadecimal if it is no text.
fn text(field: &[u8]) -> String {
    let text = String::from_utf8_lossy(field);
    let text = text.trim_end_matches(['\0', ' ', '\n']);
    match text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        true => text.to_owned(),
        false => hex::encode_upper(field),
    }
}

impl fmt::Display for Loading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nModules of LOADING.KWI")?;
        if let Some(fault) = self.fault {
            return writeln!(f, "  unknown: {fault}");
        }
        writeln!(
            f,
            "  system  maker                     kind                 bytes  version   name"
        )?;
        for module in &self.modules {
            let Module {
                system,
                maker,
                kind,
                size,
                version,
                name,
                title,
                ..
            } = module;
            write!(
                f,
                "  {system:6}  {maker:24}  {kind:14}  {size:10}  {version:8}  {name}"
            )?;
            let marks = [
                (module.diagnostic, "diagnostic"),
                (module.test, "test"),
                (!title.is_empty(), title),
            ];
            marks
                .iter()
                .filter(|mark| mark.0)
                .try_for_each(|(_, mark)| write!(f, ", {mark}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use kiwic_emit::media::DiscFiles;

    use super::*;

    fn padded(text: &[u8], size: usize) -> Vec<u8> {
        [text, &vec![0; size - text.len()]].concat()
    }

    fn system(maker: &[u8]) -> Vec<u8> {
        [padded(maker, 12), vec![0, 1, 0, 0]].concat()
    }

    fn module(flags: u8, name: &[u8]) -> Vec<u8> {
        let identity = [padded(&[flags], 4), padded(name, 52), padded(b"1000", 8)];
        [identity.concat(), vec![0; 250], vec![0, 0, 0, 1, 0, 2]].concat()
    }

    fn read(table: &[Vec<u8>]) -> Loading {
        let disc = DiscFiles::from_memory([("LOADING.KWI".into(), padded(&table.concat(), 6144))]);
        Loading::read(disc.file("LOADING.KWI").unwrap()).unwrap()
    }

    #[test]
    fn several_systems_are_read_in_either_order_of_their_records() {
        let id = [0x0F, 0x56, 0xA3, 0, 0x3C, 0x3C, 0x8A, 0, 7, 0, 1, 0x66];
        let parts = [
            vec![0, 2, 0, 0],
            system(b"DENSO"),
            system(&id),
            module(1, b"KH07"),
            module(0xC3, b"B"),
        ];
        for order in [[0, 1, 2, 3, 4], [0, 1, 3, 2, 4]] {
            let loading = read(&order.map(|part| parts[part].clone()));
            let [first, second] = &loading.modules[..] else {
                panic!("{loading:?}")
            };
            assert_eq!(
                [&*first.maker, &first.name, &first.version, first.kind],
                ["DENSO", "KH07", "1000", "program"]
            );
            assert_eq!((first.address, first.size, first.test), (1, 4096, false));
            assert_eq!(
                [&*second.maker, &second.name, second.kind],
                ["0F56A3003C3C8A0007000166", "B", "data"]
            );
            assert!(second.system == 1 && second.diagnostic && second.test);
        }
    }

    #[test]
    fn file_without_a_table_has_a_fault_and_no_modules() {
        for start in [&b"program"[..], b"", b"\xFF\xFF\0\0"] {
            let loading = read(&[start.to_vec()]);
            assert!(loading.fault.is_some() && loading.modules.is_empty());
        }
    }
}
