//! The checks that a laid-out disc must pass before it is written.

use std::fmt::{self, Display};

use kiwic_emit::media::Capacity;

use super::Report;
use super::report::Violation;
use super::summary::NoticeLine;
use crate::compile::project::Thresholds;

/// Every limit of the project, and of `--strict`, that the build breaks.
pub(super) fn violations(report: &Report, strict: bool) -> Vec<Violation> {
    let Thresholds {
        max_faults,
        max_notices,
        min_roads,
        min_network_km,
        min_restrictions,
        max_islands,
        max_one_way_traps,
        min_size,
        max_size,
    } = &report.content.settings.thresholds;
    let ingest = &report.content.ingest;
    let mut limits = vec![
        ("max_faults".to_owned(), *max_faults, report.faults),
        ("min_roads".to_owned(), *min_roads, ingest.roads),
        (
            "min_restrictions".to_owned(),
            *min_restrictions,
            ingest.restrictions_applied,
        ),
        ("max_islands".to_owned(), *max_islands, ingest.island_count),
        (
            "max_one_way_traps".to_owned(),
            *max_one_way_traps,
            ingest.one_way_trap_count,
        ),
        (
            "min_size".to_owned(),
            min_size.map(Capacity::bytes),
            report.size(),
        ),
        (
            "max_size".to_owned(),
            max_size.map(Capacity::bytes),
            report.size(),
        ),
    ];
    limits.extend(max_notices.iter().map(|(name, &limit)| {
        (
            format!("max_notices.{name}"),
            Some(limit),
            report.count(name),
        )
    }));
    let counts = limits
        .into_iter()
        .map(|(key, limit, found)| (key, limit.map(|limit| limit as f64), found as f64));
    let length = (
        "min_network_km".to_owned(),
        *min_network_km,
        ingest.network_metres as f64 / 1e3,
    );
    let broken = counts.chain([length]).filter_map(|(key, limit, found)| {
        let limit = limit.filter(|&limit| {
            if key.starts_with("min_") {
                found < limit
            } else {
                found > limit
            }
        })?;
        Some(Violation {
            key: format!("thresholds.{key}"),
            limit,
            found,
        })
    });
    let faulty = (strict && report.faults > 0).then(|| Violation {
        key: "--strict".into(),
        limit: 0.0,
        found: report.faults as f64,
    });
    faulty.into_iter().chain(broken).collect()
}

/// Says why a report's disc is not published.
pub(super) struct Refusal<'a>(pub(super) &'a Report);

impl Display for Refusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(report) = self;
        write!(
            f,
            "the build breaks its limits, so {} is left as it was",
            report.output
        )?;
        for Violation { key, limit, found } in &report.violations {
            let verb = if found < limit {
                "needs at least"
            } else {
                "allows"
            };
            write!(f, "\n  {key} {verb} {limit}, but the build has {found}")?;
        }
        let is_broken = |ending: &str| {
            report
                .violations
                .iter()
                .any(|broken| broken.key.ends_with(ending))
        };
        let counts_faults = is_broken("--strict") || is_broken(".max_faults");
        for (name, notice) in report.content.notices() {
            if (notice.fault && counts_faults) || is_broken(&format!(".{name}")) {
                write!(f, "\n{}", NoticeLine(name, notice))?;
            }
        }
        Ok(())
    }
}
