//! The lists that OSMnx writes where it has merged ways with different tags, such as `['A', 'B']`.

/// The fields that it keeps and the profile reads.
pub(crate) const FIELDS: [&str; 9] = [
    "highway", "name", "ref", "maxspeed", "access", "service", "bridge", "tunnel", "junction",
];

/// From the least. A merged road is no better than its worst part.
const HIGHWAYS: &str = "steps footway path bridleway cycleway pedestrian busway track service \
    living_street residential road unclassified tertiary_link tertiary secondary_link secondary \
    primary_link primary trunk_link trunk motorway_link motorway";
const ACCESS: &str = "no delivery private customers destination permissive designated yes";

/// The one value that stands for a list; `None` if the text is none.
pub(crate) fn as_tag(field: &str, text: &str) -> Option<String> {
    let items = items(text)?;
    let rank = |order: &str, value: &str| order.split(' ').position(|known| known == value);
    match field {
        "ref" | "maxspeed" => Some(items.join(";")),
        "highway" => items.into_iter().min_by_key(|it| rank(HIGHWAYS, it)),
        "access" => items.into_iter().min_by_key(|it| rank(ACCESS, it)),
        _ => items.into_iter().next(),
    }
}

/// Texts in Python's or JSON's quotes.
fn items(text: &str) -> Option<Vec<String>> {
    let mut rest = text.strip_prefix('[')?.strip_suffix(']')?.chars();
    let mut items = Vec::new();
    while let Some(quote) = rest.find(|&it| it != ',' && it != ' ') {
        if !['\'', '"'].contains(&quote) {
            return None;
        }
        let mut item = String::new();
        loop {
            match rest.next()? {
                '\\' => item.push(rest.next()?),
                end if end == quote => break,
                other => item.push(other),
            }
        }
        items.push(item);
    }
    Some(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_gives_its_strictest_value_and_other_brackets_stay() {
        for (field, text, expected) in [
            ("name", r#"["St John's, Way", 'B']"#, Some("St John's, Way")),
            ("highway", "['residential', 'footway']", Some("footway")),
            ("access", r#"["yes","private"]"#, Some("private")),
            ("access", "['designated', 'no']", Some("no")),
            ("maxspeed", "['50', '25 mph']", Some("50;25 mph")),
            ("name", "[closed]", None),
            ("name", "['cut off]", None),
        ] {
            assert_eq!(as_tag(field, text).as_deref(), expected, "{text}");
        }
    }
}
