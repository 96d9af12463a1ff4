//! A road's texts: its name, its number, and its signs if it has any. A blank one has no bytes.

use super::unread::{Unread, put_counted, whole};
use crate::{NameRef, Result, RoadText};

/// A [`RoadText`], read in place.
#[derive(Clone, Copy, Default)]
pub struct TextRef<'a> {
    /// See [`RoadText::name`].
    pub name: NameRef<'a>,
    /// See [`RoadText::number`].
    pub number: &'a str,
    signs: &'a [u8],
}

/// The other fields of a [`RoadText`], which few roads have.
#[derive(Clone, Copy, Default)]
pub struct Signs<'a> {
    /// See [`RoadText::destination`].
    pub destination: &'a str,
    /// See [`RoadText::destination_backward`].
    pub destination_backward: Option<&'a str>,
    /// See [`RoadText::exit_number`].
    pub exit_number: &'a str,
    /// See [`RoadText::exit_name`].
    pub exit_name: &'a str,
    /// See [`RoadText::exit_backward`].
    pub exit_backward: bool,
}

impl RoadText {
    pub(crate) fn pack(&self, out: &mut Vec<u8>) {
        let has_signs = self.has_signs();
        if has_signs || !self.name.is_empty() || !self.number.is_empty() {
            put_counted(self.name.borrowed().0.as_bytes(), out);
            put_counted(self.number.as_bytes(), out);
        }
        if has_signs {
            out.push(self.exit_backward.into());
            let texts = [&self.destination, &self.exit_number, &self.exit_name];
            for text in texts.into_iter().chain(&self.destination_backward) {
                put_counted(text.as_bytes(), out);
            }
        }
    }

    pub(crate) fn unpack(bytes: &[u8]) -> Result<Self> {
        whole(TextRef::read(bytes)).map(TextRef::to_text)
    }
}

impl<'a> TextRef<'a> {
    #[inline]
    pub(super) fn read(bytes: &'a [u8]) -> Option<Self> {
        if bytes.is_empty() {
            return Some(Self::default());
        }
        let mut rest = Unread(bytes);
        let (name, number, signs) = (NameRef(rest.text()?), rest.text()?, rest.0);
        (signs.is_empty() || Signs::read(signs).is_some()).then_some(Self {
            name,
            number,
            signs,
        })
    }

    /// The bytes of the name in a packed text.
    pub(super) fn name_in(bytes: &[u8]) -> &[u8] {
        Unread(bytes).counted().unwrap_or_default()
    }

    /// Whether a packed text has more than a name and a number.
    pub(crate) fn has_signs(bytes: &[u8]) -> bool {
        let mut rest = Unread(bytes);
        rest.counted().and(rest.counted()).is_some() && !rest.0.is_empty()
    }

    /// Its signs; all empty if it has none.
    #[inline]
    pub fn signs(self) -> Signs<'a> {
        match self.signs {
            [] => Signs::default(),
            bytes => Signs::read(bytes).unwrap_or_default(),
        }
    }

    pub(super) fn to_text(self) -> RoadText {
        let signs = self.signs();
        RoadText {
            name: self.name.to_name(),
            number: self.number.into(),
            destination: signs.destination.into(),
            destination_backward: signs.destination_backward.map(Into::into),
            exit_number: signs.exit_number.into(),
            exit_name: signs.exit_name.into(),
            exit_backward: signs.exit_backward,
        }
    }
}

impl<'a> Signs<'a> {
    fn read(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = Unread(bytes);
        Some(Self {
            exit_backward: rest.array()? == [1],
            destination: rest.text()?,
            exit_number: rest.text()?,
            exit_name: rest.text()?,
            destination_backward: match rest.0 {
                [] => None,
                _ => Some(rest.text()?),
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Name;

    #[test]
    fn each_field_survives_packing_alone_and_with_all_others() {
        let changes: [fn(&mut RoadText); 8] = [
            |it| it.name = Name::new(["Triq il-Kbira", "Main Street"]),
            |it| it.number = "A1;E60".into(),
            |it| it.destination = "Żurrieq;".repeat(40),
            |it| it.destination_backward = Some(String::new()),
            |it| it.destination_backward = Some("Mosta".into()),
            |it| it.exit_number = "12a".into(),
            |it| it.exit_name = "Kappara".into(),
            |it| it.exit_backward = true,
        ];
        for chosen in 0..1 << changes.len() {
            let (mut text, mut bytes) = (RoadText::default(), Vec::new());
            for (place, change) in changes.iter().enumerate() {
                if chosen >> place & 1 == 1 {
                    change(&mut text);
                }
            }
            text.pack(&mut bytes);
            assert_eq!(RoadText::unpack(&bytes).unwrap(), text);
            assert_eq!(TextRef::has_signs(&bytes), chosen > 0b11);
            assert_eq!(bytes.is_empty(), chosen == 0);
        }
    }
}
