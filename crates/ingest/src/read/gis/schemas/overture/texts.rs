//! A segment's names, route numbers and signposts. What is malformed among them costs no road.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Result, Value, json};

use super::rule::Rule;
use crate::Direction;
use crate::model::name::printable;
use crate::read::gis::roads::topology::{IdHash, Signpost};

#[derive(Deserialize)]
struct Names {
    primary: Option<String>,
    rules: Option<Vec<Rule>>,
}

#[derive(Deserialize)]
struct Destination {
    labels: Option<Vec<Label>>,
    to_segment_id: String,
    to_connector_id: String,
    final_heading: Option<Direction>,
}

#[derive(Deserialize)]
struct Label {
    value: String,
    #[serde(rename = "type")]
    kind: Option<String>,
}

pub(super) fn parsed<T: DeserializeOwned + Default>(json: Option<&str>) -> Result<T> {
    json.map_or_else(|| Ok(T::default()), serde_json::from_str)
}

/// The names of a segment whose name holds for only a stretch of it.
pub(super) struct ChangingNames {
    /// The row's own, as JSON.
    whole: String,
    primary: Option<String>,
    rules: Vec<Rule>,
}

impl ChangingNames {
    pub fn of(json: Option<&str>) -> Result<Option<Self>> {
        let Some(whole) = json.filter(|json| json.starts_with('{') && json.contains("between"))
        else {
            return Ok(None);
        };
        let Names { primary, rules } = serde_json::from_str(whole)?;
        let mut rules = rules.unwrap_or_default();
        rules.retain(|rule| rule.variant.as_deref() == Some("common"));
        // The name of a stretch comes before that of the whole.
        rules.sort_by_key(|rule| rule.between.is_none());
        let names = Self {
            whole: whole.into(),
            primary,
            rules,
        };
        let has_changes = names.changes().next().is_some();
        Ok(has_changes.then_some(names))
    }

    pub fn changes(&self) -> impl Iterator<Item = f64> {
        let local = self.rules.iter().filter(|rule| rule.language.is_none());
        local.flat_map(|rule| rule.between).flatten()
    }

    /// What `names` would hold if the segment were only the stretch round this fraction.
    pub fn at(&self, fraction: f64) -> String {
        let here = || self.rules.iter().filter(|rule| rule.spans(fraction));
        let local = here().find(|rule| rule.language.is_none());
        let primary = local.and_then(|rule| rule.value.as_ref());
        if primary == self.primary.as_ref() {
            return self.whole.clone();
        }
        let pair = |rule: &Rule| Some(json!([rule.language.as_ref()?, rule.value]));
        let common = Value::from_iter(here().filter_map(pair));
        json!({ "primary": primary, "common": common }).to_string()
    }
}

/// The routes that have a number; failing any, the `first` number.
pub(super) fn numbered(mut routes: Vec<Rule>, first: Option<&str>) -> Vec<Rule> {
    routes.retain(|route| route.number.is_some());
    if routes.is_empty() {
        routes.extend(first.map(Rule::numbered));
    }
    routes
}

/// As on a sign from OpenStreetMap, the numbers of the road itself come first.
pub(super) fn signposts(json: Option<&str>) -> Result<Vec<Signpost>> {
    let signpost = |it: Destination| {
        let mut labels = it.labels.filter(|labels| !labels.is_empty())?;
        labels.sort_by_key(|label| label.kind.as_deref() != Some("route_ref"));
        let entries = Vec::from_iter(labels.iter().map(|label| label.value.trim()));
        Some(Signpost {
            node: IdHash::of(&it.to_connector_id),
            onto: (
                IdHash::of(&it.to_segment_id),
                it.final_heading.unwrap_or_default(),
            ),
            destination: printable(&entries.join(";")).into_owned(),
        })
    };
    let all: Vec<Destination> = parsed(json)?;
    Ok(all.into_iter().filter_map(signpost).collect())
}
