//! Names of datums, methods and parameters, made comparable.

/// Only ASCII letters and digits, since each dialect spells the rest in its own way.
pub(super) fn fold_name(name: &str) -> String {
    let name = name.strip_prefix("D_").unwrap_or(name);
    let name = name.strip_suffix(" ensemble").unwrap_or(name);
    let kept = name.chars().filter(char::is_ascii_alphanumeric);
    kept.map(|letter| letter.to_ascii_lowercase()).collect()
}
