//! Shows a build's progress on standard error.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::json;

use super::console;
use crate::{ProgressHook, Stage};

const BAR_STEPS: f64 = 1000.0;
/// Lines between a stage's start and end are at least this far apart.
const LINE_INTERVAL: Duration = Duration::from_secs(2);
const LINE_STEP: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Style {
    /// A bar on a terminal, else plain lines
    Auto,
    /// Lines of text
    Plain,
    /// One JSON object a line
    Json,
    /// No progress
    None,
}

impl Style {
    pub(crate) fn hook(self) -> Option<ProgressHook> {
        let draws = || {
            std::io::stderr().is_terminal()
                && std::env::var("TERM").is_ok_and(|term| term != "dumb")
        };
        match self {
            Self::Auto if draws() => Some(bar()),
            Self::Auto | Self::Plain => Some(lines(plain_line)),
            Self::Json => Some(lines(json_line)),
            Self::None => None,
        }
    }
}

fn bar() -> ProgressHook {
    let style = ProgressStyle::with_template("{prefix:>9} [{bar:40}] {percent:>3}% {elapsed}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    let bar = ProgressBar::new(BAR_STEPS as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    Arc::new(move |stage, fraction| {
        if fraction == 0.0 {
            bar.set_prefix(stage.to_string());
        }
        bar.set_position((fraction * BAR_STEPS) as u64);
    })
}

/// When the current stage began, and what its last line said.
struct Pace {
    start: Instant,
    shown_at: Instant,
    shown: f64,
}

impl Pace {
    fn new(now: Instant) -> Self {
        Self {
            start: now,
            shown_at: now,
            shown: 0.0,
        }
    }

    /// The stage's time so far, if a line is due.
    fn due(&mut self, fraction: f64, now: Instant) -> Option<Duration> {
        if fraction == 0.0 {
            *self = Self::new(now);
        } else if fraction < 1.0
            && (fraction < self.shown + LINE_STEP || now < self.shown_at + LINE_INTERVAL)
        {
            return None;
        }
        (self.shown, self.shown_at) = (fraction, now);
        Some(now - self.start)
    }
}

fn lines(line: fn(Stage, f64, Duration) -> String) -> ProgressHook {
    let pace = Mutex::new(Pace::new(Instant::now()));
    Arc::new(move |stage, fraction| {
        let mut pace = pace.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(elapsed) = pace.due(fraction, Instant::now()) {
            console::note(line(stage, fraction, elapsed));
        }
    })
}

fn plain_line(stage: Stage, fraction: f64, elapsed: Duration) -> String {
    match fraction {
        0.0 => format!("{stage}: started"),
        1.0 => format!("{stage}: done in {:.2} s", elapsed.as_secs_f64()),
        _ => format!(
            "{stage}: {:.0}% after {} s",
            (fraction * 100.0).floor(),
            elapsed.as_secs()
        ),
    }
}

fn json_line(stage: Stage, fraction: f64, elapsed: Duration) -> String {
    let event = match fraction {
        0.0 => "start",
        1.0 => "end",
        _ => "progress",
    };
    let (fraction, seconds) = (
        (fraction * 1e3).round() / 1e3,
        elapsed.as_millis() as f64 / 1e3,
    );
    json!({"event": event, "stage": stage, "fraction": fraction, "seconds": seconds}).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_due_at_both_ends_and_when_both_time_and_work_have_passed() {
        let start = Instant::now();
        let mut pace = Pace::new(start);
        let calls = [
            (0.0, 0),
            (0.5, 1),
            (0.5, 2),
            (0.51, 60),
            (0.6, 61),
            (1.0, 61),
            (0.0, 61),
        ];
        let due = calls.map(|(fraction, second)| {
            pace.due(fraction, start + Duration::from_secs(second))
                .map(|time| time.as_secs())
        });
        assert_eq!(
            due,
            [Some(0), None, Some(2), None, Some(61), Some(61), Some(0)]
        );
    }
}
