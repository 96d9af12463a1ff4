//! The three answers of `kiwic inspect`, each as text and as JSON.

mod dump;
mod inventory;
mod loading;
mod lookup;
mod search;
mod summary;

use std::fmt::{self, Display};

pub(crate) use dump::Dump;
pub(crate) use lookup::Lookup;
pub(crate) use summary::Summary;

/// Writes one line of a list of facts.
fn fact(f: &mut fmt::Formatter<'_>, name: &str, value: impl Display) -> fmt::Result {
    writeln!(f, "  {name:16}{value}")
}

/// The items with commas between them, or "none".
fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() {
        "none".into()
    } else {
        items.join(", ")
    }
}
