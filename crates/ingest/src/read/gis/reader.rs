//! Reads every GIS source of a build into the collector.

use super::opening::{self, OpenLayer};
use super::roads::topology::{Lines, Turns};
use super::roads::{restriction_table, topology};
use super::rows::check::{check_fields, lacking_road_fields, named_fields, profile_fields};
use super::rows::convert::{Converter, Tally, Yield};
use super::rows::plan::Plan;
use super::schemas::built_in::Base;
use super::schemas::gmns;
use super::values::wording::listed;
use crate::model::row_reasons::{
    AMBIGUOUS_CRS, EMPTY_SOURCE, FIELD_LACKING, NO_ROWS, NO_SHIFT, SHIFT_OUT_OF_AREA, SHIFTED,
};
use crate::read::collector::Collector;
use crate::work::parallel::lock;
use crate::work::progress::Progress;
use crate::{Error, Resources, Result, Sample, Settings, Source, TreatAs};

/// Reads the sources, each given with its index in the settings, after any OpenStreetMap files.
pub(crate) fn read(
    sources: &[(usize, &Source)],
    settings: &Settings,
    resources: &Resources,
    progress: &Progress,
    collector: &mut Collector,
) -> Result<()> {
    if sources.is_empty() {
        return Ok(());
    }
    // Everything is opened first, so that a mistake in the last source shows at once.
    let mut opened = Vec::new();
    for &(index, source) in sources {
        let mut layers = opening::open((source, index), &settings.profile, resources, false)?;
        check_fields(
            &named_fields(source),
            &format!("sources[{index}]."),
            &mut layers
                .iter_mut()
                .map(|it| &mut it.layer)
                .collect::<Vec<_>>(),
        )?;
        opened.push(layers);
    }
    let is_whole_build = sources.len() == settings.sources.len();
    // OpenStreetMap data may have any tag.
    if is_whole_build {
        check_fields(
            &profile_fields(&settings.profile),
            "",
            &mut opened
                .iter_mut()
                .flatten()
                .map(|it| &mut it.layer)
                .collect::<Vec<_>>(),
        )?;
    }
    let mut reader = Reader {
        settings,
        resources,
        progress,
        lines: Lines::new(collector.road_map.pager()),
        collector,
        turns: Turns::default(),
    };
    let mut tables = std::collections::BTreeSet::new();
    for (&(index, _), layers) in sources.iter().zip(&opened) {
        for OpenLayer { source, .. } in layers {
            if let Some(table) = &source.roads.restrictions
                && tables.insert((table, &source.roads.restriction_table.layer))
            {
                let uses = gmns::uses_of_moves(source, &settings.profile)?;
                let context = (settings.timed_restrictions, uses.as_ref(), resources);
                restriction_table::read(
                    table,
                    (source, index),
                    context,
                    &mut reader.turns,
                    reader.collector,
                )?;
            }
        }
    }
    for (&(_, source), layers) in sources.iter().zip(opened) {
        reader.read_source(source, layers)?;
    }
    if is_whole_build && reader.collector.statistics.rows == 0 {
        return Err(Error::in_source(
            &sources[0].1.path,
            "holds no rows, so there is nothing to put on the map",
        ));
    }
    reader.collector.check_budget(resources)?;
    topology::build(reader.lines, reader.turns, collector)
}

struct Reader<'a> {
    settings: &'a Settings,
    resources: &'a Resources,
    progress: &'a Progress<'a>,
    collector: &'a mut Collector,
    lines: Lines,
    turns: Turns,
}

impl Reader<'_> {
    /// An archive may hold layers of no use, but a source of no use at all is a mistake.
    fn read_source(&mut self, source: &Source, layers: Vec<OpenLayer>) -> Result<()> {
        let share =
            source.path.metadata().map_or(0, |file| file.len()) as f64 / layers.len() as f64;
        let (mut is_used, mut complaint) = (false, None);
        let (stated, has_several) = (source, layers.len() > 1);
        let rows_before = self.collector.statistics.rows;
        for OpenLayer {
            layer,
            base,
            source,
            findings,
        } in layers
        {
            let plan = Plan::new(
                (&layer, self.collector.layers.len() as u32),
                base,
                &source,
                self.settings,
            )?;
            self.collector.layers.push(layer.title());
            let tally = self.read_layer(&plan, share)?;
            let remarks = [
                (SHIFTED, plan.projector.shifts_datum),
                (SHIFT_OUT_OF_AREA, plan.projector.has_strayed()),
                (NO_SHIFT, plan.projector.lacks_shift),
                (NO_ROWS, tally.rows == 0),
            ];
            let remarks = remarks
                .into_iter()
                .filter_map(|(reason, holds)| holds.then_some(reason));
            let of_joins = std::mem::take(&mut *lock(&findings));
            self.collector.statistics.notices.merge(of_joins);
            for reason in remarks.chain(tally.content.gaps(plan.wants_names)) {
                self.collector
                    .statistics
                    .notices
                    .add(reason, || Sample::new(layer.title(), None));
            }
            if let Some(cause) = &plan.projector.ambiguity {
                let sample = || Sample::new(format!("{}: {cause}", layer.title()), None);
                self.collector.statistics.notices.add(AMBIGUOUS_CRS, sample);
            }
            if has_several && tally.content.has_streets() {
                for name in lacking_road_fields(stated, &layer) {
                    let sample = || Sample::new(format!("{}: {name}", layer.title()), None);
                    self.collector.statistics.notices.add(FIELD_LACKING, sample);
                }
            }
            for (reason, sample) in &layer.remarks {
                let notices = &mut self.collector.statistics.notices;
                notices.add(*reason, || Sample::new(sample.clone(), None));
            }
            is_used |= tally.matched > 0;
            complaint = complaint
                .or_else(|| (tally.rows > 0 && tally.matched == 0).then(|| unused(&plan, &tally)));
        }
        if self.collector.statistics.rows == rows_before {
            let file = source
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            self.collector
                .statistics
                .notices
                .add(EMPTY_SOURCE, || Sample::new(file, None));
        }
        complaint.filter(|_| !is_used).map_or(Ok(()), Err)
    }

    /// `share` is the layer's part of the sources' bytes.
    fn read_layer(&mut self, plan: &Plan, share: f64) -> Result<Tally> {
        let (clip, mut tally, mut done) = (self.collector.clip, Tally::default(), 0.0);
        let sink = |found: Yield| {
            self.progress.read(((found.progress - done) * share) as u64);
            done = found.progress;
            self.collector.statistics.rows += found.tally.rows;
            tally.add(found.tally);
            if tally.off_earth > tally.placed {
                return Err(off_earth(plan, &tally));
            }
            self.collector.needs.add(&found.harvest.needs);
            if self.collector.admits(&found.lines.needs, self.resources)? {
                self.lines.append(&found.lines)?;
                self.turns.append(found.turns);
            }
            self.collector.take(found.harvest)
        };
        plan.layer.read(
            &plan.selection,
            |record, chunk| Converter::run(plan, clip, record, &chunk),
            sink,
        )?;
        check_meaning(plan, &tally)?;
        Ok(tally)
    }
}

/// Refuses a layer that reads well but most likely means something else.
fn check_meaning(plan: &Plan, tally: &Tally) -> Result<()> {
    if !plan.projector.is_geographic() && tally.fractional && !tally.beyond_degrees {
        return Err(plan.layer.fault(
            "its coordinate system is a projected one, but all its coordinates look like degrees; \
             if they are, set the source's `crs` to \"EPSG:4326\"",
        ));
    }
    match tally.first_letter {
        Some(row) if !tally.has_both_letter => Err(plan.layer.fault(format!(
            "row {row}: `oneway` holds F or T, which may mean false and true, or from and to; say which, as with \
             profile.adjustments = [{{ when.oneway = \"T\", set.direction = \"forward\" }}, \
             {{ when.oneway = \"F\", set.direction = \"both\" }}]"
        ))),
        _ => Ok(()),
    }
}

/// The error for a layer with most of its coordinates not on Earth.
fn off_earth(plan: &Plan, tally: &Tally) -> Error {
    let (row, [x, y]) = tally.first_off_earth.unwrap_or_default();
    let advice = match (plan.projector.is_geographic(), plan.has_crs) {
        (true, _) if x.abs() <= 90.0 && y.abs() <= 180.0 => {
            "longitude and latitude seem to be swapped; for a table, name them in this order in the source's `geometry`"
        }
        (_, false) => {
            "the file names no coordinate system; set the source's `crs`, such as \"EPSG:25832\""
        }
        (_, true) => {
            "they do not fit the coordinate system that is named; set the source's `crs` to the right one"
        }
    };
    plan.layer.fault(format!("coordinates such as ({x}, {y}) in row {row} are no longitude and latitude on Earth: {advice}"))
}

/// The error for a layer that gave nothing.
fn unused(plan: &Plan, tally: &Tally) -> Error {
    let shapes = tally
        .unmatched
        .iter()
        .zip(["points", "lines", "areas"])
        .filter(|&(&count, _)| count > 0);
    let shapes: Vec<_> = shapes
        .map(|(count, shape)| format!("{shape}: {count}"))
        .collect();
    if shapes.is_empty() {
        let first = tally
            .first_bad
            .as_ref()
            .map(|(row, cause)| format!("; row {row}: {cause}"));
        return plan.layer.fault(format!(
            "none of its {} rows can be used{}",
            tally.rows,
            first.unwrap_or_default()
        ));
    }
    let tried = match plan.base {
        Some(Base::Whole(TreatAs::Address)) if tally.unmatched[0] > 0 => {
            return plan.layer.fault(format!(
                "none of its points has a house number; name the field in `profile.fields.house_number`. Its fields are {}",
                listed(&plan.layer.fields)
            ));
        }
        Some(Base::Whole(whole)) => format!("a `{}` cannot be made of that shape", whole.name()),
        Some(Base::BuiltIn(base)) => format!(
            "neither the project's nor those of the built-in profile `{}`",
            base.name()
        ),
        None if plan.layer.fields.is_empty() => {
            "it has no fields, as when a .dbf file is missing".into()
        }
        Some(Base::Suggested(_)) | None => "no built-in profile knows its fields".into(),
    };
    plan.layer.fault(format!(
        "no rule matches any of its features ({}): {tried}. Say what they are with `--as road|water|park|boundary|railway|place|address|poi` \
         and `--name FIELD`, or run `kiwic init` on the file for a project with rules. Its fields are {}",
        shapes.join(", "),
        listed(&plan.layer.fields)
    ))
}
