//! A dataset's records on their way to a worker thread, which unpacks those that it needs.

use crate::model::glance::{FeatureHead, Glance};
use crate::work::packed::{ChainRef, PackedChain};
use crate::work::spill::codec::decode_next;
use crate::work::spill::{Batch, decode, decode_compact};
use crate::{Bounds, Class, Feature, Grid, Listing, Name, Position, Result, RoadChain, SourceId};

/// Some of what goes into the search index, still packed.
pub struct ListingBatch(pub(super) Batch);

impl ListingBatch {
    /// The listings.
    pub fn listings(&self) -> impl Iterator<Item = Result<Listing>> {
        self.0.records().map(|(_, record)| listing(record))
    }

    /// All but the labels and boundaries.
    pub fn sites(&self) -> impl Iterator<Item = Result<Listing>> {
        let is_site = |record: &&[u8]| decode_compact(record).unwrap_or(true);
        (self.0.records().map(|(_, record)| record))
            .filter(is_site)
            .map(listing)
    }
}

fn listing(record: &[u8]) -> Result<Listing> {
    decode_compact(record).map(|(_, listing): (bool, _)| listing)
}

/// Some features, still packed, so that a worker thread does the decoding.
pub struct FeatureBatch<'a>(pub(super) Batch, pub(super) &'a Grid);

/// One of them.
pub struct PackedFeature<'a> {
    /// What it is.
    pub class: Class,
    /// What else is known of it.
    pub glance: Glance,
    corners: Option<[Position; 2]>,
    bytes: &'a [u8],
    grid: &'a Grid,
}

impl FeatureBatch<'_> {
    /// The features, on the lattice.
    pub fn features(&self) -> impl Iterator<Item = Result<Feature>> {
        self.packed().map(|feature| feature?.unpack())
    }

    /// The features, before they are unpacked.
    #[doc(hidden)]
    pub fn packed(&self) -> impl Iterator<Item = Result<PackedFeature<'_>>> {
        self.0.records().map(|(_, mut bytes)| {
            let (reach, class, glance): FeatureHead = decode_next(&mut bytes)?;
            Ok(PackedFeature {
                class,
                glance,
                corners: reach.corners(),
                bytes,
                grid: self.1,
            })
        })
    }

    /// This batch's share of [`Dataset::size`](crate::Dataset::size).
    pub fn size(&self) -> u64 {
        self.0.size() as u64
    }
}

impl PackedFeature<'_> {
    /// Its box on the lattice, unless it may lie on both sides of the coverage's seam.
    pub fn bounds(&self) -> Option<Bounds> {
        let [min, max] = self.corners?.map(|corner| self.grid.point(corner));
        let is_inside = 0 < min.x && min.x <= max.x && max.x < self.grid.bounds().max.x;
        is_inside.then_some(Bounds { min, max })
    }

    pub(super) fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Its name, without the cost of its shape, which is the last field of a [`Feature`].
    pub fn name(&self) -> Result<Name> {
        let (_, _, _, _, name): (SourceId, Class, i8, u32, _) = decode(self.bytes)?;
        Ok(name)
    }

    /// The feature, on the lattice.
    pub fn unpack(&self) -> Result<Feature> {
        Ok(self.grid.place(decode(self.bytes)?))
    }
}

/// Some road chains, still packed, so that a worker thread does the decoding.
pub struct RoadBatch(pub(super) Batch);

impl RoadBatch {
    /// The chains, in the order of their link ids.
    pub fn chains(&self) -> impl Iterator<Item = Result<RoadChain>> {
        let mut chain = ChainRef::default();
        self.packed()
            .map(move |packed| packed?.unpack(&mut chain).map(|()| chain.to_chain()))
    }

    /// The chains, before they are unpacked.
    #[doc(hidden)]
    pub fn packed(&self) -> impl Iterator<Item = Result<PackedChain<'_>>> {
        (self.0.records()).map(|(first, record)| PackedChain::read(first as u32, record))
    }

    /// This batch's share of [`Dataset::size`](crate::Dataset::size).
    pub fn size(&self) -> u64 {
        self.0.size() as u64
    }
}
