//! Runs the two passes.

use kiwic_emit::{FrameWriter, Geometry};
use kiwic_ingest::packed::ChainRef;
use kiwic_ingest::parallel::{ordered, ordered_large_alone};
use kiwic_ingest::spill::Sorted;
use kiwic_ingest::{Dataset, FeatureBatch, Notices, Resources, RoadBatch};

use crate::geometry::disc_level;
use crate::level::Level;
use crate::sea::Shore;
use crate::spread::Spread;
use crate::text::{Speller, Tally};
use crate::tile::{Encoder, Tiles};
use crate::tiler::Tiler;
use crate::{Error, Ground, Result, Settings, Shard, Statistics};

/// The first pass's share of the progress shown.
pub(super) const FIRST_PASS: f64 = 0.5;

/// Encodes this shard's main map and route guidance frames into `frames`, on the threads of the
/// current rayon pool. `geometry` is what [`geometry`](crate::geometry()) made of the dataset's grid.
///
/// The frames depend on neither `resources` nor the number of threads or shards.
pub fn build(
    dataset: &Dataset,
    settings: &Settings,
    geometry: &Geometry,
    shard: Shard,
    resources: &Resources,
    frames: &mut FrameWriter,
) -> Result<Statistics> {
    settings.check()?;
    let grid = dataset.grid();
    let level = |(index, level)| {
        let missing = || {
            Error::setting(
                "grid.levels",
                "the disc's geometry was made for another grid",
            )
        };
        Level::new(
            grid,
            index,
            geometry.level(disc_level(level)?).ok_or_else(missing)?,
            &settings.parcels,
        )
    };
    let levels = grid
        .levels
        .iter()
        .enumerate()
        .map(level)
        .collect::<Result<_>>()?;
    let tiler = Tiler::new(dataset, settings, levels, shard)?;

    let (groups, speller, mut statistics) = tiler.spread(resources)?;
    frames.set_charset(speller.charset);
    frames.set_outside(match statistics.background {
        Ground::Land => kiwic_emit::Ground::Land,
        Ground::Sea => kiwic_emit::Ground::Sea,
    });
    let (background, mut done) = (statistics.background, 0);
    // Merged last, so that samples have the exact positions of the finest level.
    let mut coarse = Statistics::default();
    ordered_large_alone(
        groups.batches().map(|batch| Ok(batch?)),
        |batch| resources.is_large(batch),
        Encoder::default,
        |encoder, batch| {
            Ok((
                batch.size(),
                Tiles::of(&batch, &tiler, (speller, background), encoder)?,
            ))
        },
        |(size, tiles)| {
            done += size;
            (resources.progress)(
                FIRST_PASS + (1.0 - FIRST_PASS) * done as f64 / groups.size() as f64,
            );
            tiles
                .frames
                .iter()
                .try_for_each(|frame| frames.push_parcel(&frame.entry()))?;
            coarse.merge(tiles.coarse_statistics);
            statistics.merge(tiles.statistics);
            Ok::<_, Error>(())
        },
    )?;
    statistics.merge(coarse);
    Ok(statistics)
}

pub(super) enum Input<'a> {
    Features(FeatureBatch<'a>),
    Roads(RoadBatch),
}

impl Tiler<'_> {
    /// The first pass. All shards must agree on the sea and the text, so each reads the whole
    /// shore and every name beyond ASCII. Of the rest it unpacks only what is near its groups.
    fn spread(&self, resources: &Resources) -> Result<(Sorted, Speller, Statistics)> {
        let mut spill = resources.spill();
        let (mut shore, mut names, mut statistics, mut done) =
            (Shore::default(), Tally::default(), Statistics::default(), 0);
        let features = self
            .dataset
            .feature_batches()
            .map(|batch| batch.map(Input::Features));
        let roads = self
            .dataset
            .road_batches()
            .map(|batch| batch.map(Input::Roads));
        ordered(
            features.chain(roads),
            |input| self.spread_batch(input),
            |(size, spread)| {
                done += size;
                (resources.progress)(FIRST_PASS * done as f64 / self.dataset.size() as f64);
                shore.extend(spread.shore);
                names.merge(&spread.names);
                statistics.merge(spread.statistics);
                spill.push(spread.pieces)
            },
        )?;

        let mut notices = Notices::default();
        let sea = shore.into_sea(self.dataset, self.settings.parcels.background, &mut notices);
        // All shards find the same, so only the first reports it.
        if self.shard.number() == 1 {
            statistics.notices.merge(notices);
        }
        let ground = |level| {
            let mut spread = Spread::new(self);
            spread.ground(level, &sea);
            Ok(spread.pieces)
        };
        ordered(self.levels.iter().map(Ok), ground, |pieces| {
            spill.push(pieces)
        })?;

        let speller = names.speller(&self.settings.text, &mut statistics);
        statistics.background = sea.background;
        for level in &self.levels {
            statistics.level(level.number());
        }
        Ok((spill.finish()?, speller, statistics))
    }

    fn spread_batch(&self, input: Input) -> kiwic_ingest::Result<(u64, Spread<'_>)> {
        let mut spread = Spread::new(self);
        let size = match input {
            Input::Features(batch) => {
                batch
                    .packed()
                    .try_for_each(|feature| spread.feature(feature?))?;
                batch.size()
            }
            Input::Roads(batch) => {
                let mut chain = ChainRef::default();
                batch
                    .packed()
                    .try_for_each(|packed| spread.chain(packed?, &mut chain))?;
                batch.size()
            }
        };
        spread.pieces = spread.pieces.sorted();
        Ok((size, spread))
    }
}
