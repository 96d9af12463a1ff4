//! Opens a source: its layers, each with its joins, its built-in profile and what that implies.

use super::formats::{self, Options};
use super::joins::{self, Findings};
use super::schemas::built_in::Base;
use super::schemas::gmns;
use super::tables::layer::Layer;
use crate::{Profile, Resources, Result, Source};

pub(crate) struct OpenLayer {
    pub(crate) layer: Layer,
    pub(crate) base: Option<Base>,
    /// Its source, with the keys that its schema implies.
    pub(crate) source: Source,
    pub(crate) findings: Findings,
}

/// `index` is the source's place in the project. With `accepts_tables`, a layer needs no geometry.
pub(crate) fn open(
    (source, index): (&Source, usize),
    project: &Profile,
    resources: &Resources,
    accepts_tables: bool,
) -> Result<Vec<OpenLayer>> {
    let network = gmns::completed(source, &format!("sources[{index}]"), project, resources)?;
    let source = network.as_ref().unwrap_or(source);
    let takes_geometry = source.joins.iter().any(|join| join.gives.is_some());
    let options = Options {
        accepts_tables: accepts_tables || takes_geometry,
        // Its first key tells the header of a table that takes its geometry from others.
        known_column: source
            .joins
            .first()
            .filter(|_| takes_geometry)
            .map(|join| join.key.as_str()),
        ..Options::new(source, index, &resources.temp_dir)
    };
    let ready = |layer| {
        let findings = Findings::default();
        let mut layer = joins::apply(layer, (source, index), resources, &findings)?;
        let base = Base::choose(&mut layer, source, project)?;
        let habits = base.map(Base::habits).transpose()?.unwrap_or_default();
        let source = habits.fill_in(source, &layer);
        Ok(OpenLayer {
            layer,
            base,
            source,
            findings,
        })
    };
    formats::open(&options)?.into_iter().map(ready).collect()
}
