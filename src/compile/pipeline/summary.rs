//! The closing summary of a build.

use std::fmt::{self, Display, Formatter};

use indicatif::HumanCount;
use kiwic_ingest::Notice;

use super::Report;
use crate::base::byte_size::ByteSize;

const SAMPLES_SHOWN: usize = 3;
/// With more names outside the character set, the summary points to the setting.
const TOLERATED_PERCENT_OF_NAMES: u64 = 1;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_overview(f)?;
        self.write_map(f)?;
        self.write_routing(f)?;
        for (title, fault) in [
            ("Faults in the data, skipped or repaired", true),
            ("Remarks", false),
        ] {
            let mut notices = self
                .content
                .notices()
                .filter(|(_, notice)| notice.fault == fault)
                .peekable();
            if notices.peek().is_some() {
                writeln!(f, "\n{title}")?;
            }
            notices.try_for_each(|(name, notice)| writeln!(f, "{}", NoticeLine(name, notice)))?;
        }
        let times: Vec<_> = self
            .stages
            .iter()
            .map(|time| format!("{} {:.2} s", time.stage, time.seconds))
            .collect();
        let total: f64 = self.stages.iter().map(|time| time.seconds).sum();
        writeln!(f, "\nTime: {}; {total:.2} s in all", times.join(", "))
    }
}

impl Report {
    fn write_overview(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (ingest, grid) = (&self.content.ingest, &self.content.grid);
        let bytes = self.outputs.iter().map(|file| file.size).sum();
        writeln!(
            f,
            "Wrote {}: {} in {}\n",
            self.output,
            ByteSize(bytes),
            counts([(self.outputs.len() as u64, "file")])
        )?;
        let read = [
            (ingest.osm_nodes, "node"),
            (ingest.osm_ways, "way"),
            (ingest.osm_relations, "relation"),
            (ingest.rows, "row"),
        ];
        writeln!(f, "Read     {}", counts(read))?;
        let kept = [
            (ingest.roads, "road"),
            (ingest.areas, "area"),
            (ingest.lines, "line"),
            (ingest.points, "point"),
        ];
        writeln!(f, "Kept     {}", counts(kept))?;
        if ingest.network_edges > 0 {
            write!(
                f,
                "Network  {:.1} km drivable",
                ingest.network_metres as f64 / 1e3
            )?;
            if ingest.restrictions > 0 {
                write!(
                    f,
                    ", {} of {} turn restrictions applied",
                    HumanCount(ingest.restrictions_applied),
                    HumanCount(ingest.restrictions)
                )?;
            }
            let fragments = [
                (ingest.island_count, "island"),
                (ingest.one_way_trap_count, "one-way trap"),
            ];
            if fragments.iter().any(|&(count, _)| count > 0) {
                write!(f, ", {}", counts(fragments))?;
            }
            writeln!(f)?;
        }
        if self.sizes.search > 0 {
            let found = self.content.search.counts;
            let found = [
                (found.towns, "town"),
                (found.streets, "street"),
                (found.addresses, "house"),
                (found.ranges, "number range"),
                (found.places, "place"),
            ];
            let found = counts(found.map(|(count, noun)| (count.into(), noun)));
            writeln!(f, "Search   {found}, in {}", ByteSize(self.sizes.search))?;
        }
        let ([west, south, east, north], [rows, columns], [height, width]) =
            (grid.data, grid.parcels, grid.parcel_seconds);
        writeln!(f, "Extent   {west:.4},{south:.4} to {east:.4},{north:.4}")?;
        let why = if grid.enlarged {
            " (enlarged: the data is too wide for the default parcel)"
        } else {
            ""
        };
        writeln!(
            f,
            "Grid     {rows} x {columns} parcels of {height}\" x {width}\"{why}"
        )?;
        self.write_text(f)
    }

    fn write_text(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let map = &self.content.map;
        write!(f, "Text     {}", map.charset)?;
        if map.names_outside_charset * 100 > map.names * TOLERATED_PERCENT_OF_NAMES {
            write!(
                f,
                ", which does not hold {} of {}; `--set text.charset=UTF-8` keeps them all, \
                 though no known disc uses that set",
                HumanCount(map.names_outside_charset),
                counts([(map.names, "name")])
            )?;
        }
        writeln!(f)
    }

    fn write_map(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let heads = [
            "Map level",
            "Parcels",
            "Divided",
            "Integrated",
            "Road km",
            "Lines",
            "Areas",
            "Labels",
            "Size",
        ];
        let levels = self.content.map.levels.iter();
        let rows = levels.map(|level| {
            let counts = [
                level.frames,
                level.divided,
                level.integrated,
                (level.road_metres + 500) / 1000,
                level.lines,
                level.areas,
                level.labels,
            ];
            let sizes = self
                .sizes
                .levels
                .iter()
                .find(|sizes| sizes.level.number() == level.level);
            let bytes = sizes.map_or(0, |sizes| sizes.total);
            row(level.level, &counts, bytes)
        });
        write_table(f, &heads, rows.collect())?;
        for sizes in &self.sizes.levels {
            for (count, noun, fate) in [
                (
                    sizes.omitted_sub_frames,
                    "sub-frame",
                    "left out, as the layout has no slot for them",
                ),
                (
                    sizes.frames_without_neighbours,
                    "frame",
                    "without adjacent parcel records, as too many frames border on them",
                ),
            ] {
                if count > 0 {
                    writeln!(
                        f,
                        "Level {}: {} {fate}",
                        sizes.level,
                        counts([(count, noun)])
                    )?;
                }
            }
        }
        Ok(())
    }

    fn write_routing(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let heads = [
            "Routing level",
            "Regions",
            "Nodes",
            "Links",
            "Turn bans",
            "Size",
        ];
        let rows = self.content.routing.levels.iter().map(|level| {
            row(
                level.level,
                &[level.regions, level.nodes, level.links, level.turn_bans],
                level.bytes,
            )
        });
        write_table(f, &heads, rows.collect())
    }
}

/// One notice with its count, meaning and first cases, indented.
pub(super) struct NoticeLine<'a>(pub(super) &'a str, pub(super) &'a Notice);

impl Display for NoticeLine<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(
            name,
            Notice {
                count,
                description,
                samples,
                ..
            },
        ) = self;
        write!(
            f,
            "{:>8} {name}: {description}",
            HumanCount(*count).to_string()
        )?;
        for (index, sample) in samples.iter().take(SAMPLES_SHOWN).enumerate() {
            // An id can hold a source's text, which must not steer the terminal.
            let id = sample.id.replace(char::is_control, " ");
            write!(f, "{}{id}", if index == 0 { "\n         " } else { "; " })?;
            if let Some([lon, lat]) = sample.position {
                write!(f, " at {lon:.5},{lat:.5}")?;
            }
        }
        f.write_str(if *count > SAMPLES_SHOWN as u64 {
            "; ..."
        } else {
            ""
        })
    }
}

/// Such as "1 road, 2,000 areas", without what there is none of.
fn counts<const N: usize>(things: [(u64, &str); N]) -> String {
    let present = things.into_iter().filter(|&(count, _)| count > 0);
    let parts: Vec<_> = present
        .map(|(count, noun)| {
            format!(
                "{} {noun}{}",
                HumanCount(count),
                if count == 1 { "" } else { "s" }
            )
        })
        .collect();
    if parts.is_empty() {
        "nothing".into()
    } else {
        parts.join(", ")
    }
}

fn row(level: i8, counts: &[u64], bytes: u64) -> Vec<String> {
    let counts = counts.iter().map(|&count| HumanCount(count).to_string());
    [level.to_string()]
        .into_iter()
        .chain(counts)
        .chain([ByteSize(bytes).to_string()])
        .collect()
}

fn write_table(f: &mut Formatter<'_>, heads: &[&str], mut rows: Vec<Vec<String>>) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    rows.insert(0, heads.iter().map(|&head| head.to_owned()).collect());
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    writeln!(f)?;
    for row in &rows {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:>0$}", width(column)));
        writeln!(f, "{}", cells.collect::<Vec<_>>().join("  "))?;
    }
    Ok(())
}
