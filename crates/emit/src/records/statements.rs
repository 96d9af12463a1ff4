//! Writes `METADATA.KWI` and `SPEC.KWI`, in the wording of an older disc where there is one.

use std::collections::BTreeMap;

use crate::frames::guidance::payload::DATA_CODE;
use crate::{Charset, MakerId, Result, VolumeSettings};

/// Lists the extended slots of a route guidance frame that kiwic fills (KIWI §6.1.1 (5), §8.1 (11)).
/// The syntax of the standard's own frame lists is not known, so the key is kiwic's.
const GUIDANCE_SLOTS: &str = "KIWIC_GUIDANCE";

/// A key and its values.
pub(crate) type Statement = (String, Vec<String>);

/// Each statement of a text file, with its bytes from the semicolon before it to its own.
pub(crate) fn parse(file: &[u8], charset: Charset) -> impl Iterator<Item = (Statement, &[u8])> {
    let clean = |text: &str| {
        text.trim_matches(|letter: char| letter.is_whitespace() || letter.is_control())
            .replace(char::is_control, " ")
    };
    file.split_inclusive(|&byte| byte == b';')
        .filter_map(move |bytes| {
            let text = charset.decode(bytes);
            let (key, values) = text.strip_suffix(';')?.split_once("::=")?;
            let key = Some(clean(key)).filter(|key| !key.is_empty())?;
            Some(((key, values.split(',').map(clean).collect()), bytes))
        })
}

/// Both files; one without a statement is empty. `old` are those of the disc that is carried from.
pub(crate) fn text_files(
    settings: &VolumeSettings,
    charset: Charset,
    has_guidance: bool,
    old: &[Vec<u8>; 2],
) -> Result<[Vec<u8>; 2]> {
    settings.check_text(charset)?;
    let one = |key: &str, value: &str| (key.to_owned(), vec![value.to_owned()]);
    let mut metadata = vec![
        ("LANG".into(), settings.languages.clone()),
        one("CHCD", charset.name()),
        one("COOR", "WGS84"),
    ];
    if has_guidance {
        let slot = format!("{}:{}", MakerId::KIWIC, DATA_CODE.escape_ascii());
        metadata.push(one(GUIDANCE_SLOTS, &slot));
    }
    let spec = vec![("SUPERMETA".into(), settings.data_sets.clone())];
    Ok([
        write(amended(metadata, &settings.metadata), charset, &old[0]),
        write(amended(spec, &settings.spec), charset, &old[1]),
    ])
}

fn amended(mut statements: Vec<Statement>, own: &BTreeMap<String, Vec<String>>) -> Vec<Statement> {
    for (key, values) in own {
        match statements.iter_mut().find(|(known, _)| known == key) {
            Some((_, known)) => known.clone_from(values),
            None => statements.push((key.clone(), values.clone())),
        }
    }
    statements.retain(|(_, values)| !values.is_empty());
    statements
}

/// The statements that `old` makes too come first, in its order.
fn write(mut statements: Vec<Statement>, charset: Charset, old: &[u8]) -> Vec<u8> {
    let known: Vec<_> = parse(old, charset).collect();
    statements.sort_by_key(|(key, _)| {
        (known.iter().position(|((old, _), _)| old == key)).unwrap_or(usize::MAX)
    });
    let mut out = Vec::new();
    for statement @ (key, values) in &statements {
        if let Some((_, bytes)) = known.iter().find(|(old, _)| old == statement) {
            out.extend_from_slice(bytes);
            continue;
        }
        // Spaced as on the commercial disc.
        let gap = if out.is_empty() { "" } else { " " };
        let text = match key.as_str() {
            "CHCD" => format!("{gap}{key} ::={} ;", values.join(",")),
            "SUPERMETA" => format!("{gap}{key}::={} ;", values.join(", ")),
            _ => format!("{gap}{key}::={} ;", values.join(",")),
        };
        // `check_text` has made sure that the set holds it.
        let _ = charset.encode(&text, &mut out);
    }
    let end = old.rsplit(|&byte| byte == b';').next().unwrap_or_default();
    if !out.is_empty() && end.iter().all(|&byte| byte <= b' ') {
        out.extend_from_slice(end);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn metadata(own: &[(&str, &[&str])], charset: &str, old: &[u8]) -> Result<Vec<u8>> {
        let mut settings = VolumeSettings::default();
        for (key, values) in own {
            let values = values.iter().map(|&value| value.into()).collect();
            settings.metadata.insert((*key).into(), values);
        }
        settings.check()?;
        let old = [old.to_vec(), Vec::new()];
        let [metadata, _] = text_files(&settings, charset.parse().unwrap(), false, &old)?;
        Ok(metadata)
    }

    #[test]
    fn own_statements_add_replace_and_remove() {
        let own: [(_, &[_]); 3] = [
            ("DMHT", &["main_map", "voice"]),
            ("COOR", &[]),
            ("CHCD", &["Shift_JIS"]),
        ];
        assert_eq!(
            metadata(&own, "SJIS", b"").unwrap(),
            b"LANG::=English ; CHCD ::=Shift_JIS ; DMHT::=main_map,voice ;"
        );
    }

    #[test]
    fn statements_of_the_old_disc_keep_their_order_spacing_and_character_set() {
        let old = b"COOR ::= WGS84;\r\nGONE::=1;\r\nLANG::=\x93\xFA;\r\nCHCD::=SJIS;\r\n";
        assert_eq!(
            metadata(&[("LANG", &["日"]), ("NEW", &["2"])], "SJIS", old).unwrap(),
            b"COOR ::= WGS84;\r\nLANG::=\x93\xFA;\r\nCHCD::=SJIS; NEW::=2 ;\r\n"
        );
    }

    #[test]
    fn statement_that_would_be_false_or_unreadable_is_refused() {
        for (key, values, charset) in [
            ("CHCD", &["SJIS"][..], "UTF-8"),
            ("CHCD", &[], "UTF-8"),
            ("A", &["日"], "latin1"),
            ("A", &["1 ; B::=2"], "latin1"),
            ("A::=", &["1"], "latin1"),
        ] {
            let message = metadata(&[(key, values)], charset, b"")
                .unwrap_err()
                .to_string();
            assert!(message.starts_with("volume.metadata"), "{message}");
        }
    }
}
