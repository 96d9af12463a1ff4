//! The embedded fonts, their metrics, and the system's fonts for the scripts that they lack.

use std::sync::LazyLock;

use resvg::usvg::{self, FontData, FontKey, FontResolver, fontdb};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// What an SVG asks for. The later families are about as wide as the first.
pub(super) const FAMILIES: &str = "'DejaVu Sans Condensed',Helvetica,Arial,sans-serif";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Face {
    Regular,
    Bold,
    Italic,
}

impl Face {
    const ALL: [Self; 3] = [Self::Regular, Self::Bold, Self::Italic];

    pub fn file(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans_condensed::regular(),
            Self::Bold => dejavu::sans_condensed::bold(),
            Self::Italic => dejavu::sans_condensed::oblique(),
        }
    }

    pub(super) fn attribute(self) -> &'static str {
        match self {
            Self::Regular => "",
            Self::Bold => r#" font-weight="bold""#,
            Self::Italic => r#" font-style="italic""#,
        }
    }

    /// The width of `text` in ems. A letter that no embedded font has is given the usual width of
    /// its kind, so that the layout of a picture does not depend on the fonts of the machine.
    pub(super) fn width(self, text: &str) -> f64 {
        const FIRST_SQUARE: char = '\u{2E80}';
        let [own, regular] = [self, Self::Regular].map(|face| {
            let font = FontRef::new(face.file()).expect("the embedded fonts are valid");
            let metrics = font.glyph_metrics(Size::new(1000.0), LocationRef::default());
            let characters = font.charmap();
            move |character: char| metrics.advance_width(characters.map(character)?)
        });
        let usual = |character| match character {
            _ if unicode_normalization::char::is_combining_mark(character) => 150.0,
            FIRST_SQUARE.. => 1000.0,
            _ => 650.0,
        };
        let advance = |c| own(c).or_else(|| regular(c)).unwrap_or_else(|| usual(c));
        let advances = text.chars().map(advance);
        f64::from(advances.sum::<f32>()) / 1000.0
    }
}

fn covers(file: &[u8], index: u32, character: char) -> bool {
    FontRef::from_index(file, index).is_ok_and(|font| font.charmap().map(character).is_some())
}

/// The fonts for a PNG: the embedded ones, then those of the system.
pub(super) struct Fonts;

/// Read only when a name needs more than the embedded fonts have.
static SYSTEM: LazyLock<Vec<SystemFont>> = LazyLock::new(|| {
    let mut found = fontdb::Database::new();
    found.load_system_fonts();
    let mut faces: Vec<_> = found.faces().collect();
    faces.sort_by_key(|face| {
        let serif = face.post_script_name.contains("Serif");
        let slanted = face.style != fontdb::Style::Normal;
        let weight = face.weight.0.abs_diff(400);
        (slanted, weight, serif, &face.post_script_name)
    });
    let fonts = faces.into_iter().map(|face| {
        let fontdb::Source::File(path) = face.source.clone() else {
            return None;
        };
        let characters = found.with_face_data(face.id, |file, index| {
            let font = FontRef::from_index(file, index).ok()?;
            Some(font.charmap().mappings().map(|(code, _)| code).collect())
        })??;
        Some(SystemFont {
            path,
            index: face.index,
            characters,
        })
    });
    fonts.flatten().collect()
});

struct SystemFont {
    path: std::path::PathBuf,
    index: u32,
    /// Ascending.
    characters: Vec<u32>,
}

impl Fonts {
    /// The keys of the fonts that have `character`, best first.
    fn having(character: char) -> impl Iterator<Item = FontKey> {
        let embedded = (Face::ALL.iter()).map(move |face| covers(face.file(), 0, character));
        let system = std::iter::once_with(|| SYSTEM.iter()).flatten();
        let system =
            system.map(move |font| font.characters.binary_search(&character.into()).is_ok());
        let keys = (0..).zip(embedded.chain(system));
        keys.filter_map(|(key, has)| has.then_some(FontKey(key)))
    }

    pub fn can_draw(text: &str) -> bool {
        let mut characters = text.chars().filter(|c| !c.is_ascii());
        characters.all(|c| Self::having(c).next().is_some())
    }
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        let face = match font.style() {
            usvg::FontStyle::Normal if font.weight() < 600 => Face::Regular,
            usvg::FontStyle::Normal => Face::Bold,
            _ => Face::Italic,
        };
        Some(FontKey(face as u64))
    }

    fn select_fallback(&self, c: char, _: &usvg::Font, used: &[FontKey]) -> Option<FontKey> {
        Self::having(c).find(|key| !used.contains(key))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let position = usize::try_from(key.0).ok()?;
        if let Some(face) = Face::ALL.get(position) {
            return Some(FontData::new(face.file(), 0));
        }
        let font = SYSTEM.get(position - Face::ALL.len())?;
        Some(FontData::new(std::fs::read(&font.path).ok()?, font.index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_follow_the_letters_and_ideographs_are_square() {
        assert!(Face::Regular.width("WWW") > 3.0 * Face::Regular.width("iii"));
        assert_eq!(Face::Bold.width("札幌"), 2.0);
    }

    #[test]
    fn european_scripts_need_no_font_of_the_system() {
        for character in "ĦġżЖΩő".chars() {
            assert_eq!(Fonts::having(character).next(), Some(FontKey(0)));
        }
    }
}
