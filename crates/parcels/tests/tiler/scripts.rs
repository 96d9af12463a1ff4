//! A disc of each script: its character set, and the bytes of its names as `iconv` gives them.

use crate::disc::Project;
use crate::source::Source;

#[test]
fn each_script_gets_its_set_and_its_customary_spelling() {
    for (name, charset, bytes) in [
        // Arabic
        ("القاهرة", "ISO 8859-6", "c7e4e2c7e7d1c9"),
        // Persian, with the Arabic yeh
        ("کرمان ۲ ری", "Windows-1256", "98d1e3c7e4203220d1ed"),
        // Hebrew, without its points
        ("חֵיפָה", "ISO 8859-8", "e7e9f4e4"),
        // Thai
        ("เชียงใหม่", "ISO 8859-11", "e0aad5c2a7e3cbc1e8"),
        // Devanagari, which no legacy set has
        ("नई दिल्ली", "ISO 8859-1", "4e61692044696c6c69"),
        // Vietnamese
        ("Đà Nẵng", "Windows-1258", "d0e0204ee3de6e67"),
        // Greek
        ("Αθήνα", "ISO 8859-7", "c1e8deede1"),
        // Russian
        ("Пермь", "ISO 8859-5", "bfd5e0dcec"),
        // Ukrainian
        ("Ґорґани", "Windows-1251", "a5eef0b4e0ede8"),
        // Kazakh, in Russian letters
        ("Ақтөбе", "ISO 8859-5", "b0dae2ded1d5"),
        // Chinese
        ("马鞍山", "GBK", "c2edb0b0c9bd"),
        // Japanese
        ("さいたま市", "SJIS", "82b382a282bd82dc8e73"),
        // Korean
        ("부산", "EUC-KR", "bacebbea"),
        // Three scripts
        ("Meknès ⴰⵎⴽⵏⴰⵙ مكناس", "ISO 8859-1", "4d656b6ee873"),
    ] {
        let tags = format!("place=town,name={name}");
        let disc = Project::default().build(Source::default().node((100, 100), &tags));
        let frames = disc.frames(0);
        let (_, text) = frames[0].1.names.names().next().unwrap();
        let written: String = text.iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(
            (disc.image.charset().name(), &*written),
            (charset, bytes),
            "{name}"
        );
    }
}
