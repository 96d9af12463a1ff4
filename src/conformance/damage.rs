//! Breaks a valid disc, at fields that it finds by the labels of `inspect --hex`.

use kiwic_emit::media::DiscFiles;
use kiwic_emit::{Field, Image, Rule};

use super::blueprint::Blueprint;
use super::{Breach, Disc, Entry, Expected, Files};
use crate::Error;

/// A place on a disc.
#[derive(Debug, Clone, Copy)]
pub(super) enum Spot {
    /// So many bytes from the first field of this name whose path ends in these steps. The finest
    /// map level and the lowest routing level are searched first.
    Field {
        path: &'static str,
        name: &'static str,
        beyond: i64,
    },
    StartOf(&'static str),
}

pub(super) const fn field(path: &'static str, name: &'static str) -> Spot {
    Spot::Field {
        path,
        name,
        beyond: 0,
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    Bytes(&'static [u8]),
    Word(u16),
    /// So many bytes from elsewhere.
    CopyOf(Spot, usize),
}

/// A disc that breaks one rule.
#[derive(Debug, Clone)]
pub(super) struct Damage {
    pub rule: &'static str,
    pub description: &'static str,
    pub sound: fn() -> Blueprint,
    pub spot: Spot,
    pub change: Change,
    /// The field at fault; the changed one unless the change makes another wrong.
    pub fault: Spot,
}

impl Damage {
    pub fn on(self, sound: fn() -> Blueprint) -> Self {
        Self { sound, ..self }
    }

    pub fn seen_at(self, fault: Spot) -> Self {
        Self { fault, ..self }
    }

    pub fn build(&self, path: String) -> Result<Disc, Error> {
        let (mut files, _) = (self.sound)().assemble()?;
        let fields = fields(&files)?;
        let bytes = match self.change {
            Change::Bytes(bytes) => bytes.to_vec(),
            Change::Word(word) => word.to_be_bytes().into(),
            Change::CopyOf(source, length) => source.bytes(&fields, &mut files, length)?.to_vec(),
        };
        self.spot
            .bytes(&fields, &mut files, bytes.len())?
            .copy_from_slice(&bytes);

        let (file, offset) = self.fault.locate(&fields)?;
        let entry = Entry {
            path,
            description: self.description.into(),
            sections: Rule::by_id(self.rule)
                .map(|rule| rule.section.into())
                .into_iter()
                .collect(),
            breaks: Some(Breach {
                rule: self.rule.into(),
                file: file.into(),
                offset,
            }),
            expect: Expected::default(),
        };
        Ok(Disc { entry, files })
    }
}

impl Spot {
    fn locate(self, fields: &[Field]) -> Result<(&str, u64), Error> {
        match self {
            Self::StartOf(file) => Ok((file, 0)),
            Self::Field { path, name, beyond } => {
                let found = fields
                    .iter()
                    .find(|field| field.name == name && field.path.ends_with(path));
                let found = found.ok_or_else(|| {
                    Error::data(format!("the disc has no field {name:?} under {path:?}"))
                })?;
                Ok((&found.file, found.offset.saturating_add_signed(beyond)))
            }
        }
    }

    fn bytes<'a>(
        self,
        fields: &[Field],
        files: &'a mut Files,
        length: usize,
    ) -> Result<&'a mut [u8], Error> {
        let (file, offset) = self.locate(fields)?;
        let bytes = files
            .get_mut(file)
            .and_then(|bytes| bytes.get_mut(offset as usize..offset as usize + length));
        bytes.ok_or_else(|| Error::data(format!("{file} has no {length} bytes at byte {offset}")))
    }
}

fn fields(files: &Files) -> Result<Vec<Field>, Error> {
    let image = Image::from_files(DiscFiles::from_memory(files.clone()))?;
    let mut fields = Image::header_fields(image.files())?;
    for level in image.geometry().levels() {
        for parcel in image.parcels(level.level)? {
            fields.extend(image.block_fields(level.level, parcel.cell)?);
            fields.extend(image.parcel_fields(&parcel)?);
        }
    }
    for level in image.region_levels() {
        for region in image.regions(level.level)? {
            fields.extend(image.region_fields(&region)?);
        }
    }
    Ok(fields)
}
