//! The JSON Schemas in `schemas/`, generated from the types that they describe.

use schemars::Schema;

use crate::base::json::{of_input, of_output};

type Generate = fn() -> Schema;

/// Every schema, by the name that `kiwic schema` takes.
pub(crate) const ALL: &[(&str, Generate)] = &[
    ("project", of_input::<crate::compile::project::Settings>),
    ("fixture", of_input::<crate::compile::drawing::FixtureFile>),
    ("report", of_output::<crate::Report>),
    (
        "release",
        of_output::<crate::compile::editions::ReleaseRecord>,
    ),
    ("verify", of_output::<kiwic_emit::Verdict>),
    ("inspect", of_output::<crate::look::inspect::Summary>),
    ("inspect-at", of_output::<crate::look::inspect::Lookup>),
    ("inspect-hex", of_output::<crate::look::inspect::Dump>),
    ("route", of_output::<crate::navigate::router::Route>),
    ("search", of_output::<crate::navigate::search::Results>),
    (
        "manifest",
        of_output::<crate::fixtures::conformance::Manifest>,
    ),
    ("diff", of_output::<crate::look::diff::Difference>),
    (
        "diff-form",
        of_output::<crate::look::diff::form::FormDifference>,
    ),
];

/// Where a schema is kept in a folder of schemas.
pub(crate) fn file_name(name: &str) -> String {
    format!("{name}.schema.json")
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    #[test]
    fn committed_schemas_match_the_types() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas");
        for (name, generate) in super::ALL {
            let text = fs::read(folder.join(super::file_name(name))).unwrap_or_default();
            assert!(
                serde_json::from_slice(&text).ok() == Some(generate()),
                "the {name} schema is stale: run `cargo run -- schema -o schemas`"
            );
        }
    }
}
