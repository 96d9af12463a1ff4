//! A difference, for people to read.

use std::fmt::{self, Display, Formatter};

use super::{Change, Difference, LevelDifference};

pub(crate) struct Text<'a> {
    pub difference: &'a Difference,
    /// How many parcels or regions of a level are listed.
    pub most_listed: usize,
}

/// `new`, and how far it is from `old` if they differ.
fn with_change(old: f64, new: f64, decimals: usize) -> String {
    if old == new {
        format!("{new:.decimals$}")
    } else {
        format!("{new:.decimals$} ({:+.decimals$})", new - old)
    }
}

/// The name that a value has in JSON.
fn word(value: impl serde::Serialize) -> String {
    serde_json::json!(value)
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

fn table(f: &mut Formatter<'_>, subject: &str, levels: &[LevelDifference]) -> fmt::Result {
    let heading = [
        "level",
        subject,
        "added",
        "removed",
        "changed",
        "renumbered",
        "road km",
        "bytes",
    ];
    let mut rows = vec![heading.map(String::from)];
    rows.extend(levels.iter().map(|level| {
        let (old, new) = (&level.old, &level.new);
        [
            level.level.to_string(),
            with_change(old.count as f64, new.count as f64, 0),
            level.added.to_string(),
            level.removed.to_string(),
            level.changed.to_string(),
            level.renumbered.to_string(),
            with_change(old.road_m as f64 / 1000.0, new.road_m as f64 / 1000.0, 3),
            with_change(old.bytes as f64, new.bytes as f64, 0),
        ]
    }));
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    for row in &rows {
        for (column, cell) in row.iter().enumerate() {
            write!(f, "  {cell:>0$}", width(column))?;
        }
        writeln!(f)?;
    }
    Ok(())
}

impl Display for Change {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:7}", word(self.change))?;
        match self.region {
            Some(number) => write!(f, " region {number}")?,
            None => write!(f, " parcel")?,
        }
        if let Some([west, south, east, north]) = self.bounds {
            write!(
                f,
                " {west:.5},{south:.5},{:.5},{north:.5}",
                crate::look::geo_box::wrapped(east)
            )?;
        }
        if !self.parts.is_empty() {
            write!(
                f,
                ": {}",
                self.parts.iter().map(word).collect::<Vec<_>>().join(", ")
            )?;
        }
        Ok(())
    }
}

impl Text<'_> {
    fn levels(
        &self,
        f: &mut Formatter<'_>,
        title: &str,
        subject: &str,
        levels: &[LevelDifference],
    ) -> fmt::Result {
        if levels.is_empty() {
            return Ok(());
        }
        writeln!(f, "{title}")?;
        table(f, subject, levels)?;
        for level in levels.iter().filter(|level| !level.changes.is_empty()) {
            writeln!(f, "\n  Level {}", level.level)?;
            self.list(f, &level.changes)?;
        }
        writeln!(f)
    }

    fn list(&self, f: &mut Formatter<'_>, changes: &[impl Display]) -> fmt::Result {
        for change in changes.iter().take(self.most_listed) {
            writeln!(f, "    {change}")?;
        }
        if changes.len() > self.most_listed {
            writeln!(
                f,
                "    and {} more, which --all lists",
                changes.len() - self.most_listed
            )?;
        }
        Ok(())
    }
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Difference {
            equal,
            header,
            map_levels,
            routing_levels,
            search,
        } = self.difference;
        if *equal {
            return writeln!(f, "The images have the same content.");
        }
        if !header.is_empty() {
            writeln!(f, "Header")?;
            for change in header {
                writeln!(f, "  {}: {} -> {}", change.field, change.old, change.new)?;
            }
            writeln!(f)?;
        }
        self.levels(f, "Map", "parcels", map_levels)?;
        self.levels(f, "Routing", "regions", routing_levels)?;
        if !search.is_equal() {
            let (added, removed, changed) = (search.added, search.removed, search.changed);
            writeln!(
                f,
                "Search\n  {added} added, {removed} removed, {changed} changed"
            )?;
            if search.changes.is_empty() {
                writeln!(
                    f,
                    "  The destinations are the same, but the street or place file is not."
                )?;
            }
            self.list(f, &search.changes)?;
            writeln!(f)?;
        }
        writeln!(f, "The images differ.")
    }
}
