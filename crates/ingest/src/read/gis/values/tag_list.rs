//! Reads a column that holds many tags.

use serde_json::Value;

type Pair = (String, String);

/// The pairs of a JSON object or list, or of PostgreSQL's `"key"=>"value","key"=>"value"`; and
/// whether they are all of the text. Tags without a value are left out.
pub(crate) fn pairs(list: &str) -> (Vec<Pair>, bool) {
    let mut pairs = Vec::new();
    let read = match serde_json::from_str(list) {
        Ok(json) => of_json(&json, &mut pairs),
        Err(_) => of_hstore(list, &mut pairs),
    };
    (pairs, read.is_some())
}

fn of_json(json: &Value, pairs: &mut Vec<Pair>) -> Option<()> {
    let mut add = |key: &str, value: &Value| match value {
        Value::Null => {}
        Value::String(text) => pairs.push((key.into(), text.clone())),
        Value::Bool(flag) => pairs.push((key.into(), if *flag { "yes" } else { "no" }.into())),
        other => pairs.push((key.into(), other.to_string())),
    };
    match json {
        Value::Object(tags) => tags.iter().for_each(|(key, value)| add(key, value)),
        // So a map from Parquet or Arrow is saved.
        Value::Array(list) => {
            for pair in list {
                match pair.as_array().map(Vec::as_slice) {
                    Some([key, value]) => add(key.as_str()?, value),
                    _ => add(pair["key"].as_str()?, pair.get("value")?),
                }
            }
        }
        _ => return None,
    }
    Some(())
}

fn of_hstore(list: &str, pairs: &mut Vec<Pair>) -> Option<()> {
    let mut rest = list.trim();
    while !rest.is_empty() {
        let key = quoted(&mut rest)?;
        rest = rest.strip_prefix("=>")?.trim_start();
        match rest.strip_prefix("NULL") {
            Some(after) => rest = after.trim_start(),
            None => pairs.push((key, quoted(&mut rest)?)),
        }
        if !rest.is_empty() {
            rest = rest
                .strip_prefix(',')
                .filter(|it| !it.is_empty())?
                .trim_start();
        }
    }
    Some(())
}

/// Takes a text in quotes, and the spaces after it.
fn quoted(rest: &mut &str) -> Option<String> {
    let (mut characters, mut text) = (rest.strip_prefix('"')?.chars(), String::new());
    loop {
        match characters.next()? {
            '"' => break,
            '\\' => text.extend(characters.next()),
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
            r#"[["lanes","2"],["name","The \"A\", road"],{"key":"oneway","value":"yes"}]"#,
        ] {
            assert_eq!(pairs(list), (expected.to_vec(), true), "{list}");
        }
    }

    #[test]
    fn a_list_that_is_cut_off_or_in_another_notation_is_not_whole() {
        for (list, count) in [
            (r#""lanes"=>"2","oneway"=>"y"#, 1),
            (r#""lanes"=>"2","#, 1),
            ("{'oneway': 'yes'}", 0),
        ] {
            let (pairs, is_whole) = pairs(list);
            assert_eq!((pairs.len(), is_whole), (count, false), "{list}");
        }
    }
}
