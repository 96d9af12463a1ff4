//! Labels bytes field by field, by running the decoders with a trace.

use super::frames::{Depth, MapFrame};
use super::parcels::block_path;
use super::{Image, Region, recover};
use crate::codec::trace::Trace;
use crate::disc::files::DiscFiles;
use crate::frames::{GuidanceFrame, RoutingFrame};
use crate::{Cell, Field, Level, Parcel, Result};

/// The fields that `decode` gets through. A malformed part ends early, and is no error.
fn labelled<T>(decode: impl FnOnce(Option<&Trace>) -> Result<T>) -> Result<Vec<Field>> {
    let trace = Trace::labelling();
    recover(Some(&trace), decode(Some(&trace)))?;
    Ok(trace.fields.take())
}

/// The same for one frame, whose decoder need not go through it in order.
fn labelled_in_order<T>(decode: impl FnOnce(Option<&Trace>) -> Result<T>) -> Result<Vec<Field>> {
    let mut fields = labelled(decode)?;
    fields.sort_by_key(|field| field.offset);
    Ok(fields)
}

impl Image {
    /// The fields of the data volume, the header table, and the headers of chapters 6 and 9.
    /// They end at a fault that would keep the disc from opening.
    pub fn header_fields(files: &DiscFiles) -> Result<Vec<Field>> {
        labelled(|trace| Self::read_headers(files.clone(), trace))
    }

    /// The fields of the parcel management information of a cell's block.
    pub fn block_fields(&self, level: Level, cell: Cell) -> Result<Vec<Field>> {
        self.block_of(level, cell)
            .map_or(Ok(Vec::new()), |(index, key)| {
                labelled_in_order(|trace| self.read_block(index, key, trace))
            })
    }

    /// The fields that lead from the parcel data management header to the records of a cell.
    pub fn fields_toward(&self, level: Level, cell: Cell) -> Result<Vec<Field>> {
        let (Some((index, key)), mut fields) = (
            self.block_of(level, cell),
            Self::header_fields(&self.files)?,
        ) else {
            return Ok(Vec::new());
        };
        let goal = format!(
            "{} > parcel {} > ",
            block_path(level, key),
            self.geometry().levels[index].locate(cell).parcel
        );
        fields.extend(self.block_fields(level, cell)?);
        let leads_there = |path: &str| {
            goal.strip_prefix(path)
                .is_some_and(|rest| rest.starts_with(" > "))
        };
        fields.retain(|field| {
            ["header table > record 1", "parcel header"].contains(&&*field.path)
                || leads_there(&field.path)
                || field.path.starts_with(&goal)
        });
        Ok(fields)
    }

    /// The fields of a parcel's main map frame, then of its guidance frame.
    pub fn parcel_fields(&self, parcel: &Parcel) -> Result<Vec<Field>> {
        let mut fields = labelled_in_order(|trace| {
            self.read_map(parcel, trace, Depth::Whole, &mut MapFrame::default())
        })?;
        fields.extend(labelled_in_order(|trace| {
            self.read_guidance(parcel, trace, &mut GuidanceFrame::default())
        })?);
        Ok(fields)
    }

    /// The fields of a region's record, then of its routing frame.
    pub fn region_fields(&self, region: &Region) -> Result<Vec<Field>> {
        let mut fields = labelled(|trace| {
            self.read_regions(
                region.level,
                region.number..region.number.saturating_add(1),
                trace,
            )
        })?;
        let mut decoded = RoutingFrame::default();
        fields.extend(labelled_in_order(|trace| {
            self.decode_routing(region, trace, |frame, layout| {
                decoded.read(*frame, layout, Some(region.number))
            })
        })?);
        Ok(fields)
    }
}
