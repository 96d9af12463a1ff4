//! Compares how two discs are arranged, whatever their maps hold.

use std::fmt::{self, Display, Formatter};

use kiwic_emit::{FileName, Form, Image, LevelGeometry, RoutingForm, Span};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use super::Release;
use super::header::{FieldChange, Fields, changes, checksum};
use crate::Error;
use crate::look::other_files::{INDEX_RECORD, OtherFiles, Tie, form_of};

/// What `kiwic diff --form --json` prints.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct FormDifference {
    /// Whether the images have the same form.
    pub equal: bool,
    /// Every trait that differs.
    form: Vec<FieldChange>,
}

/// The form of a disc as named values.
#[derive(Default)]
struct Traits {
    /// To lack one of these is a difference.
    stated: Fields,
    /// A disc shows these only if it has the level, the frames or the medium for them.
    shown: Fields,
}

pub(crate) fn compare(releases: [Release; 2]) -> Result<FormDifference, Error> {
    let [old, new] = releases.map(|Release { image, name }| {
        let form = form_of(image, name)?;
        let mut traits = Traits::of(image, &form);
        traits.add_files(image, &form)?;
        Ok::<_, Error>(traits)
    });
    let (mut old, mut new) = (old?, new?);
    for (name, value) in old.shown {
        if let Some(other) = new.shown.remove(&name) {
            new.stated.insert(name.clone(), other);
            old.stated.insert(name, value);
        }
    }
    let form = changes([old.stated, new.stated]);
    Ok(FormDifference {
        equal: form.is_empty(),
        form,
    })
}

impl Traits {
    fn of(image: &Image, form: &Form) -> Self {
        let mut traits = Self::default();
        traits.add_volume(image, form);
        traits.add_grid(image, form);
        for level in image.geometry().levels() {
            traits.add_level(level, form);
        }
        match image.routing_fault() {
            Some(_) => traits.state("routing", "unreadable"),
            None => traits.state("routing", !image.region_levels().is_empty()),
        }
        if let Some(routing) = &form.routing {
            traits.add_routing(image, routing);
        }
        traits
    }

    fn state(&mut self, name: impl Into<String>, value: impl Serialize) {
        self.stated.insert(name.into(), json!(value));
    }

    fn show(&mut self, name: impl Into<String>, value: Option<impl Serialize>) {
        self.shown
            .extend(value.map(|value| (name.into(), json!(value))));
    }

    fn add_volume(&mut self, image: &Image, form: &Form) {
        let volume = image.volume();
        self.state("volume.restricted_to", &volume.restricted_to);
        self.state("volume.maker", &volume.maker);
        self.state("volume.system", &volume.system);
        self.state("volume.format_version", &form.labels[0]);
        self.state("volume.title", &volume.title);
        self.state("volume.media_version", &volume.media_version);
        self.state("volume.sector_sizes", form.sector_sizes);
        self.state("volume.inside", volume.inside);
        self.state("volume.other_contents", form.has_other_contents);
        self.state("volume.level_information", form.has_level_information);
        for (table, statements) in ["metadata", "spec"].into_iter().zip(&form.statements) {
            for (key, values) in statements {
                self.state(format!("volume.{table}.{key}"), values);
            }
        }
        self.show("medium.volume_id", image.files().volume_id());
        self.show("medium.publisher", image.files().publisher());
        self.state("search_index", form.headers.contains_key(&INDEX_RECORD));
        self.state("header.makers_part", form.has_other_header_content);
    }

    fn add_grid(&mut self, image: &Image, form: &Form) {
        let (coverage, levels) = (image.geometry().coverage(), image.geometry().levels());
        let numbers: Vec<_> = levels.iter().map(|level| level.level).collect();
        self.state("grid.levels", numbers);
        self.state(
            "grid.origin",
            [coverage.west.degrees(), coverage.south.degrees()],
        );
        let Some(finest) = levels.first() else { return };
        let [width, height] = finest
            .parcel_degrees()
            .map(|side| (side * 3600e6).round() / 1e6);
        self.show("grid.parcel_seconds", Some([height, width]));
        self.show("grid.parcels", Some(finest.grid()));
        let ratios: Vec<_> = levels[1..]
            .iter()
            .map(|level| level.ratio_to_finer)
            .collect();
        self.show("grid.ratios", Some(ratios));

        self.show("layout.block_files", Some(image.has_block_files()));
        let growth = [
            "level_adjustment",
            "block_set_record_growth",
            "block_record_growth",
        ];
        for (name, bytes) in growth.into_iter().zip(form.record_growth) {
            self.show(format!("layout.{name}"), Some(bytes));
        }
        self.show("layout.lists_empty_block_sets", form.lists_empty_block_sets);
        let types: Vec<_> = form.list_types.keys().collect();
        self.show(
            "layout.parcel_list_type",
            Some(types).filter(|it| !it.is_empty()),
        );
        self.show("layout.adjacent_parcels", has_adjacent_parcels(form));
        self.show("layout.practical_code", practical_code(form));
    }

    fn add_level(&mut self, level: &LevelGeometry, form: &Form) {
        let classes = level.classes.as_ref();
        let base_map = form.frames.get(&level.level).and_then(|it| it.base_map);
        let name = |field| format!("level.{}.{field}", level.level);
        self.show(name("base_map"), base_map);
        for (field, value) in [
            ("block_sets", json!(level.block_sets)),
            ("blocks_per_set", json!(level.blocks)),
            ("parcels_per_block", json!(level.parcels)),
            ("divisions", json!(level.divisions)),
            ("display_scales", json!(level.display_scales)),
            ("map_frames", json!(level.map_frames)),
            ("guidance_frames", json!(level.guidance_frames)),
            ("node_record_size", json!(level.node_record_size)),
            ("classes.road", json!(classes.map(|it| &it.road))),
            (
                "classes.background",
                json!(classes.map(|it| &it.background)),
            ),
            ("classes.name", json!(classes.map(|it| &it.name))),
        ] {
            self.show(name(field), Some(value));
        }
    }

    fn add_routing(&mut self, image: &Image, routing: &RoutingForm) {
        let Some(layout) = image.region_layout() else {
            return;
        };
        let in_own_file = |table: Span| table.file != FileName::MAIN;
        let traffic = layout.traffic_table.map(|table| {
            json!({ "record_size": layout.traffic_record_size, "own_file": in_own_file(table) })
        });
        self.state("layout.traffic_conditions", traffic);
        let levels: Vec<_> = image.region_levels().iter().map(|it| it.level).collect();
        if levels.is_empty() {
            return;
        }
        self.show("routing.levels", Some(levels));
        self.show("routing.travel_times", routing.travel_times);
        self.show("layout.region_record_type", Some(layout.record_type));
        self.show("layout.region_table_file", layout.table.map(in_own_file));
        if routing.levels_with_data > 0 {
            self.show("layout.region_frames", Some(&routing.frames));
            self.show("routing.record_sizes", Some(&routing.record_sizes));
        }
        for (kind, fields) in ["level", "record"].into_iter().zip(&routing.expansions) {
            let fields: Vec<_> = fields.iter().map(hex::encode_upper).collect();
            let name = format!("layout.region_{kind}_expansion");
            self.show(name, Some(fields).filter(|it| !it.is_empty()));
        }
    }

    /// The index is content. Of whatever else depends on the map, only its presence is form.
    fn add_files(&mut self, image: &Image, form: &Form) -> Result<(), Error> {
        for file in OtherFiles::of(image, &form.map_files)?.files {
            let value = match Tie::of_file(file.name(), form) {
                Tie::Index => continue,
                Tie::Map(_) => "present".into(),
                Tie::None | Tie::Countries => checksum(file, 0..file.size())?,
            };
            self.state(format!("file.{}", file.name()), value);
        }
        let main = image.files().main();
        for (&record, &span) in &form.headers {
            let (is_in_main, end) = (
                span.file == FileName::MAIN,
                span.offset + u64::from(span.size),
            );
            let value = match (record, Tie::of_record(record)) {
                (_, Tie::Index) => continue,
                (..INDEX_RECORD, _) if is_in_main => continue,
                (..INDEX_RECORD, _) | (_, Tie::Map(_)) => format!("in {}", span.file).into(),
                _ if is_in_main && end <= main.size() => checksum(main, span.offset..end)?,
                _ => span.to_string().into(),
            };
            self.state(format!("header.{record}"), value);
        }
        Ok(())
    }
}

/// Whether any level's frames name their neighbours.
pub(crate) fn has_adjacent_parcels(form: &Form) -> Option<bool> {
    form.frames.values().filter_map(|it| it.has_adjacent).max()
}

/// That of the finest level with frames.
pub(crate) fn practical_code(form: &Form) -> Option<kiwic_emit::PracticalCode> {
    form.frames.values().find_map(|it| it.practical_code)
}

impl Display for FormDifference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shown = |value: &Value| match value {
            Value::Null => "none".into(),
            _ => value.to_string(),
        };
        for FieldChange { field, old, new } in &self.form {
            writeln!(
                f,
                "{}: {} -> {}",
                field.escape_debug(),
                shown(old),
                shown(new)
            )?;
        }
        match self.form.len() {
            0 => writeln!(f, "The images have the same form."),
            1 => writeln!(f, "1 difference in form"),
            count => writeln!(f, "{count} differences in form"),
        }
    }
}
