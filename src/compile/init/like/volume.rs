//! What the old disc says about itself: `[volume]`, its statements, and its text and medium.

use std::collections::BTreeMap;

use kiwic_emit::media::{Capacity, MediumSettings};
use kiwic_emit::{Charset, Ground, VolumeSettings};
use serde_json::{Value, json};

use super::OldDisc;
use crate::compile::init::page::{Page, key, quoted};

const MAKER_ID_SIZE: usize = 12;
const SECTOR_SIZES: [u16; 2] = [32, 2048];
/// The statement that declares kiwic's extended guidance frame.
const OWN_STATEMENT: &str = "KIWIC_GUIDANCE";

/// Whether a project accepts these keys of `[volume]`.
fn is_accepted(keys: Value, charset: Charset) -> bool {
    serde_json::from_value::<VolumeSettings>(keys)
        .is_ok_and(|volume| volume.check().is_ok() && volume.check_text(charset).is_ok())
}

/// As `volume.maker` takes it.
fn maker_field(field: &[u8]) -> Value {
    let (id, rest) = field.split_at(MAKER_ID_SIZE);
    let rest = &rest[..rest
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1)];
    let is_text = rest.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n'));
    json!({
        "id": (id != [0xFF; MAKER_ID_SIZE]).then(|| hex::encode_upper(id)),
        "text": (is_text && !rest.is_empty()).then(|| String::from_utf8_lossy(rest)),
        "hex": (!is_text).then(|| hex::encode_upper(rest)),
    })
}

impl Page {
    pub(super) fn volume(&mut self, old: &OldDisc, is_in_place: bool) {
        let charset = old.image.charset();
        self.line("\n[text]");
        self.line("# The build counts the names that this set cannot hold as they are.");
        self.set("charset", charset.name());
        if is_in_place {
            self.line("\n[parcels]");
            self.set_value("background", old.image.volume().outside);
        }
        self.line("\n[volume]");
        for (name, field) in ["restricted_to", "maker", "system"]
            .into_iter()
            .zip(&old.form.identities)
        {
            self.set_value(name, maker_field(field));
        }
        self.labels(old, charset);
        self.unknown_fields(old);
        self.statements(old, charset);
        self.medium(old);
    }

    fn labels(&mut self, old: &OldDisc, charset: Charset) {
        let [format, data, title, media] = &old.form.labels;
        let line = |text: &str| text.trim_end_matches(['\n', '\r']).to_owned();
        for (name, text) in [
            ("format_version", format.clone()),
            ("title", line(title)),
            ("media_version", line(media)),
        ] {
            if is_accepted(json!({ name: text }), charset) {
                self.set(name, &text);
            } else {
                self.differ(
                    format_args!("volume.{name}"),
                    format_args!("kiwic cannot write {} there", quoted(&text)),
                );
            }
        }
        let version = ["DATA VERSION ", "DATA_VERSION_"]
            .iter()
            .find_map(|label| data.strip_prefix(label));
        if let Some(version) = version
            .map(line)
            .filter(|it| is_accepted(json!({ "data_version": it }), charset))
        {
            self.line("# The old release's. Give the new one its own, or delete the key for the date of the medium.");
            self.set("data_version", &version);
        }
    }

    fn unknown_fields(&mut self, OldDisc { image, form }: &OldDisc) {
        for (differs, name, reason) in [
            (
                form.sector_sizes != SECTOR_SIZES,
                "sector_sizes",
                "kiwic writes sectors of 32 and 2048 bytes, so an address inside a carried file may be misread",
            ),
            (
                image.volume().inside == Ground::Sea,
                "inside",
                "kiwic's parcels have land as their ground, and draw their sea",
            ),
            (
                form.has_other_contents,
                "other_contents",
                "the old disc announces contents whose meaning is not known",
            ),
            (
                form.has_level_information,
                "level_information",
                "kiwic describes the levels only in the headers of chapters 6 and 9",
            ),
        ] {
            if differs {
                self.differ(format_args!("volume.{name}"), reason);
            }
        }
    }

    fn statements(&mut self, old: &OldDisc, charset: Charset) {
        let [mut metadata, mut spec] = old.form.statements.clone();
        for (statements, own, name) in [
            (&mut metadata, "LANG", "languages"),
            (&mut spec, "SUPERMETA", "data_sets"),
        ] {
            let values = statements.entry(own.into()).or_default();
            if is_accepted(json!({ name: values }), charset) {
                self.set_value(name, values);
                statements.remove(own);
            }
        }
        for (name, written) in [("CHCD", charset.name()), ("COOR", "WGS84")] {
            if *metadata.entry(name.into()).or_default() == [written] {
                metadata.remove(name);
            }
        }
        self.line("\n[volume.metadata]");
        self.line("# Further statements of METADATA.KWI. An empty list leaves one of kiwic's out.");
        let is_wgs84 = |datum: &String| {
            datum
                .replace([' ', '-', '_'], "")
                .eq_ignore_ascii_case("WGS84")
        };
        if metadata
            .get("COOR")
            .is_some_and(|datums| !datums.iter().all(is_wgs84))
        {
            self.differ(
                "volume.metadata.COOR",
                "kiwic's positions are in WGS 84, so the old statement would be false",
            );
            self.set_value("# COOR", metadata.remove("COOR"));
        }
        let guides = (old.image.geometry().levels().first())
            .is_none_or(|it| it.guidance_frames.extended > 0);
        if metadata.remove(OWN_STATEMENT).is_some() != guides {
            self.differ(format_args!("volume.metadata.{OWN_STATEMENT}"), format_args!(
                "it is written if the finest level has an extended guidance slot for kiwic's own frame; `{OWN_STATEMENT} = []` leaves it out"
            ));
        }
        self.statement_table("metadata", metadata, charset);
        if !spec.is_empty() {
            self.line("\n[volume.spec]");
            self.statement_table("spec", spec, charset);
        }
    }

    fn statement_table(
        &mut self,
        table: &str,
        statements: BTreeMap<String, Vec<String>>,
        charset: Charset,
    ) {
        for (name, values) in statements {
            if is_accepted(json!({ table: { &name: values } }), charset) {
                self.set_value(&key(&name), values);
            } else {
                self.differ(format_args!("volume.{table}.{name}"), format_args!(
                    "{} does not go with {charset}, the character set that kiwic takes the disc to have",
                    quoted(&values.join(","))
                ));
            }
        }
    }

    fn medium(&mut self, old: &OldDisc) {
        self.line("\n[medium]");
        let disc = old.image.files();
        if !disc.is_iso() {
            self.line(
                "# A folder does not tell the name of its volume. Take it from the disc's label:",
            );
            self.line("# volume_id = \"NAME\"");
        }
        for (name, text) in [
            ("volume_id", disc.volume_id()),
            ("publisher", disc.publisher()),
        ] {
            let Some(text) = text else { continue };
            let medium = serde_json::from_value::<MediumSettings>(
                json!({ name: text, "date": "2000-01-01" }),
            );
            if medium.is_ok_and(|medium| medium.check().is_ok()) {
                self.set(name, text);
            } else {
                self.differ(
                    format_args!("medium.{name}"),
                    format_args!("ISO 9660 does not allow {} there", quoted(text)),
                );
            }
        }
        self.line(format_args!(
            "# size = \"{}\"  # fail if the disc needs a second layer",
            Capacity::DVD_5
        ));
    }
}
