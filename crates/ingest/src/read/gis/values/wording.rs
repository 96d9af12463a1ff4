//! Pieces of messages.

/// A value in quotes, cut if it is long.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Names in backticks, cut if there are many.
pub(crate) fn listed(names: &[String]) -> String {
    const MOST: usize = 40;
    let show = |name: &String| format!("`{}`", excerpt(name).trim_matches('"'));
    let shown = names
        .iter()
        .take(MOST)
        .map(show)
        .collect::<Vec<_>>()
        .join(", ");
    match names.len() {
        0 => "none".into(),
        1..=MOST => shown,
        all => format!("{shown} and {} more", all - MOST),
    }
}

/// Ends a sentence about an unknown name, with the nearest known one if any is near.
pub(crate) fn suggestion(name: &str, known: &[String]) -> String {
    let likeness =
        |other: &&String| (strsim::jaro_winkler(&fold(name), &fold(other)) * 100.0) as u32;
    let nearest = known
        .iter()
        .rev()
        .max_by_key(likeness)
        .filter(|nearest| likeness(nearest) >= 75);
    nearest.map_or(".".into(), |nearest| format!("; did you mean `{nearest}`?"))
}

pub(crate) fn unknown_field(name: &str, file: &str, fields: &[String]) -> String {
    format!(
        "{file} has no field `{name}`{} Its fields are {}",
        suggestion(name, fields),
        listed(fields)
    )
}

/// A field's name without what people vary: case, spaces and punctuation other than dots.
pub(crate) fn fold(name: &str) -> String {
    let mut folded = String::new();
    fold_into(name, &mut folded);
    folded
}

pub(crate) fn fold_into(name: &str, folded: &mut String) {
    folded.clear();
    folded.extend(
        name.chars()
            .filter(|&c| c.is_alphanumeric() || c == '.')
            .flat_map(char::to_lowercase),
    );
}
