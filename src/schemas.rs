//! The JSON Schemas in `schemas/`, generated from the types that they describe.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema};

type Generate = fn() -> Schema;

/// Every schema, by the name that `kiwic schema` takes.
pub(crate) const ALL: &[(&str, Generate)] = &[
    ("project", of_input::<crate::project::Settings>),
    ("fixture", of_input::<crate::drawing::FixtureFile>),
    ("report", of_output::<crate::Report>),
    ("verify", of_output::<crate::commands::verify::Verdict>),
    ("inspect", of_output::<crate::inspect::Summary>),
    ("inspect-at", of_output::<crate::inspect::Lookup>),
    ("inspect-hex", of_output::<crate::inspect::Dump>),
    ("route", of_output::<crate::router::Route>),
    ("manifest", of_output::<crate::conformance::Manifest>),
    ("diff", of_output::<crate::diff::Difference>),
];

/// Where a schema is kept in a folder of schemas.
pub(crate) fn file_name(name: &str) -> String {
    format!("{name}.schema.json")
}

/// Draft 7 is the newest that the common TOML editors understand.
pub(crate) fn of_input<T: JsonSchema>() -> Schema {
    SchemaSettings::draft07()
        .into_generator()
        .into_root_schema_for::<T>()
}

fn of_output<T: JsonSchema>() -> Schema {
    let settings = SchemaSettings::draft07().for_serialize();
    settings.into_generator().into_root_schema_for::<T>()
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
