//! A road as a driver sees it.

use unicode_normalization::UnicodeNormalization;

/// A road as a driver sees it in one direction.
#[derive(Clone, Debug, Default)]
pub(super) struct Road {
    pub name: String,
    pub route_number: String,
    pub destination: String,
    pub exit_number: String,
    pub exit_name: String,
    /// The road type code, in which the more important road is less; that of a private road for
    /// any service road.
    pub class: u8,
    pub toll: bool,
    pub destination_only: bool,
    pub ferry: bool,
    pub train: bool,
    pub ramp: bool,
    pub roundabout: bool,
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    let bare = name.nfd().filter(|letter| letter.is_alphanumeric());
    bare.flat_map(char::to_lowercase)
}

impl Road {
    pub fn is_named(&self) -> bool {
        !(self.name.is_empty() && self.route_number.is_empty())
    }

    pub fn is_exit(&self) -> bool {
        !(self.exit_number.is_empty() && self.exit_name.is_empty())
    }

    /// Names decide where both roads have one, else a route number in common.
    pub fn continues(&self, before: &Self) -> bool {
        if !self.name.is_empty() && !before.name.is_empty() {
            // Mappers spell one name with and without its accents, hyphens and capitals.
            return letters(&self.name).eq(letters(&before.name));
        }
        let mut numbers = self
            .route_number
            .split(';')
            .filter(|number| !number.is_empty());
        numbers.any(|number| {
            before
                .route_number
                .split(';')
                .any(|other| other.trim() == number.trim())
        })
    }
}
