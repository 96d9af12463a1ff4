//! Conditional values, as in `no @ (Mo-Fr 07:00-09:00; Sa); delivery @ (Su)`.

use super::access::AccessRules;

/// Picks the clauses that may bind an ordinary car, on roads and in turn restrictions alike.
#[derive(Clone, Default)]
pub(crate) struct Clauses {
    not_for_cars: Vec<String>,
}

impl Clauses {
    pub fn new(rules: &AccessRules) -> Self {
        let texts = rules.not_for_cars.iter().flatten();
        Self {
            not_for_cars: texts.map(|text| squeezed(text)).collect(),
        }
    }

    /// What stands before the `@` of each such clause.
    pub fn values<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let is_for_cars = |&(_, condition): &(&str, &str)| {
            let condition = squeezed(condition);
            !self
                .not_for_cars
                .iter()
                .any(|it| singles_out(&condition, it))
        };
        let clauses = split(text).into_iter().filter(is_for_cars);
        clauses.map(|(value, _)| value.trim_matches([' ', ';']))
    }
}

/// Each value with its condition. A text without `@` is both.
fn split(text: &str) -> Vec<(&str, &str)> {
    let Some((mut value, rest)) = text.split_once('@') else {
        return Vec::from_iter((!text.is_empty()).then_some((text, text)));
    };
    let (mut clauses, mut parts) = (Vec::new(), rest.split('@').peekable());
    while let Some(part) = parts.next() {
        // Semicolons also part the times of one condition and the values of one list.
        let end = match (parts.peek(), part.rfind(')')) {
            (None, _) => None,
            (_, Some(bracket)) => part[bracket..].find(';').map(|at| bracket + at),
            (_, None) => part.rfind(';'),
        };
        let (condition, next) = part.split_at(end.unwrap_or(part.len()));
        clauses.push((value, condition));
        value = next;
    }
    clauses
}

/// An upper bound, as in `weightrating<3.5`, takes cars in, and so does an exception.
fn singles_out(condition: &str, text: &str) -> bool {
    condition.match_indices(text).any(|(at, _)| {
        let after = &condition[at + text.len()..];
        let after = after.strip_prefix("rating").unwrap_or(after);
        !condition[..at].ends_with("except") && !after.starts_with(['<', '≤'])
    })
}

fn squeezed(text: &str) -> String {
    text.to_ascii_lowercase().replace(' ', "")
}
