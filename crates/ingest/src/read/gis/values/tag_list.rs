//! Reads a column that holds many tags.

use serde_json::Value;

type Pair = (String, String);

const QUOTES: [char; 2] = ['"', '\''];

/// The pairs of JSON, of PostgreSQL's `"key"=>"value","key"=>"value"` and the like; and whether
/// they are all of the text. Tags without a value are left out.
pub(crate) fn pairs(list: &str) -> (Vec<Pair>, bool) {
    let json = serde_json::from_str(list).ok();
    if let Some(pairs) = json.as_ref().and_then(of_json) {
        return (pairs, true);
    }
    let (mut pairs, list) = (Vec::new(), list.trim());
    let is_closed = list.starts_with(['{', '[']) == list.ends_with(['}', ']']);
    let is_whole = scan(list, &mut pairs).is_some() && is_closed && !list.ends_with(',');
    (pairs, is_whole)
}

/// An object, or a list of `{key, value}` as a map from Parquet is saved.
fn of_json(json: &Value) -> Option<Vec<Pair>> {
    let all: Vec<(&str, &Value)> = match json {
        Value::Object(tags) => tags.iter().map(|(key, it)| (key.as_str(), it)).collect(),
        _ => (json.as_array()?.iter())
            .map(|pair| Some((pair["key"].as_str()?, pair.get("value")?)))
            .collect::<Option<_>>()?,
    };
    let pair = |(key, value): (&str, &Value)| match value {
        Value::String(text) => Some((key.into(), text.clone())),
        other => Some((key.into(), bare(&other.to_string())?)),
    };
    Some(all.into_iter().filter_map(pair).collect())
}

/// Takes keys in quotes and their values by turns, up to the first flaw.
fn scan(mut rest: &str, pairs: &mut Vec<Pair>) -> Option<()> {
    loop {
        rest = rest.trim_start_matches(|it: char| it.is_whitespace() || ",{}[]".contains(it));
        if rest.is_empty() {
            return Some(());
        }
        let key = quoted(&mut rest)?;
        let mut signs = ["=>", "=", ":", ","].iter();
        rest = signs.find_map(|sign| rest.strip_prefix(sign))?.trim_start();
        let value = if rest.starts_with(QUOTES) {
            Some(quoted(&mut rest)?)
        } else {
            let word;
            (word, rest) = rest.split_at(rest.find([',', '}', ']']).unwrap_or(rest.len()));
            bare(Some(word.trim()).filter(|it| !it.is_empty())?)
        };
        pairs.extend(value.map(|value| (key, value)));
    }
}

/// What a value without quotes says.
fn bare(word: &str) -> Option<String> {
    match word {
        "NULL" | "null" | "None" => None,
        "true" | "True" => Some("yes".into()),
        "false" | "False" => Some("no".into()),
        _ => Some(word.into()),
    }
}

/// Takes a text in quotes, and the spaces after it.
fn quoted(rest: &mut &str) -> Option<String> {
    let (mut characters, mut text) = (rest.chars(), String::new());
    let quote = characters.next().filter(|it| QUOTES.contains(it))?;
    loop {
        match characters.next()? {
            '\\' => text.extend(characters.next()),
            last if last == quote => break,
            other => text.push(other),
        }
    }
    *rest = characters.as_str().trim_start();
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_of_a_tag_list_gives_its_pairs() {
        let expected = [
            ("lanes", "2"),
            ("name", "The \"A\", road"),
            ("oneway", "yes"),
        ];
        let expected = expected.map(|(key, value)| (key.into(), value.into()));
        for list in [
            r#""lanes"=>"2","name"=>"The \"A\", road","oneway"=>"yes""#,
            r#""fee"=>NULL, "lanes"=>"2", "name"=>"The \"A\", road", "oneway" => "yes""#,
            r#"{"fee":null,"lanes":2,"name":"The \"A\", road","oneway":true}"#,
            r#"[["lanes","2"],["name","The \"A\", road"],["oneway","yes"]]"#,
            r#"[{"key":"lanes","value":2},{"key":"name","value":"The \"A\", road"},{"key":"oneway","value":"yes"}]"#,
            r#"{'fee': None, 'lanes': 2, 'name': 'The "A", road', 'oneway': 'yes'}"#,
            r#"{"lanes","2","name","The \"A\", road","oneway","yes"}"#,
        ] {
            assert_eq!(pairs(list), (expected.to_vec(), true), "{list}");
        }
    }

    #[test]
    fn a_list_that_is_cut_off_or_in_another_notation_is_not_whole() {
        for (list, count) in [
            (r#""lanes"=>"2","oneway"=>"y"#, 1),
            (r#""lanes"=>"2","#, 1),
            (r#"{"lanes":2,"oneway":"yes""#, 2),
            ("{oneway=yes}", 0),
        ] {
            let (pairs, is_whole) = pairs(list);
            assert_eq!((pairs.len(), is_whole), (count, false), "{list}");
        }
    }
}
