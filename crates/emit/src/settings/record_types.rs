//! The record types of the parcel lists and the region table.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

/// Declares a type code: each variant with its number and the bytes of its storage record.
macro_rules! type_code {
    ($(#[$doc:meta])* $type:ident, $section:literal {
        $($(#[$variant_doc:meta])* $variant:ident = $number:literal, $size:literal;)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(try_from = "u8", into = "u8")]
        pub enum $type {
            $($(#[$variant_doc])* $variant = $number,)*
        }

        impl $type {
            /// Bytes that say where one frame lies.
            pub(crate) const fn record_size(self) -> usize {
                match self {
                    $(Self::$variant => $size,)*
                }
            }
        }

        impl TryFrom<u8> for $type {
            type Error = String;

            fn try_from(number: u8) -> Result<Self, String> {
                match number {
                    $($number => Ok(Self::$variant),)*
                    _ => Err(format!("type {number} is not one of {:?} (KIWI {})", [$($number),*], $section)),
                }
            }
        }

        impl From<$type> for u8 {
            fn from(code: $type) -> Self {
                code as u8
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                u8::from(*self).fmt(f)
            }
        }

        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({"type": "integer", "enum": [$($number),*]})
            }
        }
    };
}

type_code! {
    /// The parcel management list type number (KIWI §6.3 (3)).
    ListType, "6.3.1.1" {
        /// Type 0: address and size.
        #[default]
        Plain = 0, 6;
        /// Type 1: also the size up to the end of the basic frames.
        BasicSize = 1, 8;
        /// Type 2: also the size up to the end of the road frame; for route guidance, as type 1.
        RoadSize = 2, 8;
        /// Type 100: also a file name.
        Files = 100, 18;
    }
}

type_code! {
    /// The region management record type code (KIWI §9.1 (2)).
    RegionRecordType, "9.2.1" {
        /// Type 0: address and size.
        #[default]
        Plain = 0, 6;
        /// Type 1: also the size up to the end of the basic frames.
        BasicSize = 1, 8;
        /// Type 100: also a file name.
        Files = 100, 18;
    }
}

impl RegionRecordType {
    /// The list type whose record has the same fields.
    pub(crate) const fn as_list_type(self) -> ListType {
        match self {
            Self::Plain => ListType::Plain,
            Self::BasicSize => ListType::BasicSize,
            Self::Files => ListType::Files,
        }
    }
}

/// A block record has the fields of a parcel record of type 0 or 100.
pub(crate) fn block_form(block_files: bool) -> ListType {
    if block_files {
        ListType::Files
    } else {
        ListType::Plain
    }
}
