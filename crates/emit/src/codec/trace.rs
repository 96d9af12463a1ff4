//! What a decoder notices on its way: faults that do not stop it, and a label for each field.

use std::cell::RefCell;
use std::fmt;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::fault::{Fault, prepend_step};

/// One field of an image, as the decoder understood it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Field {
    /// The way from the header to the record that holds the field.
    pub path: String,
    /// The field's name.
    pub name: &'static str,
    /// The file of the disc.
    pub file: String,
    /// Bytes from the start of that file.
    pub offset: u64,
    /// The field as stored; in JSON, as hexadecimal text.
    #[serde(serialize_with = "as_hex")]
    #[schemars(with = "String")]
    pub bytes: Vec<u8>,
    /// What the bytes stand for; empty where they speak for themselves.
    pub meaning: String,
}

fn as_hex<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&hex::encode_upper(bytes))
}

/// Collects what the cursors of one thread notice.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub labelling: bool,
    /// The disc is another maker's, so kiwic's conventions do not bind it.
    pub foreign: bool,
    pub faults: RefCell<Vec<Fault>>,
    pub fields: RefCell<Vec<Field>>,
}

/// How much a [`Trace`] held at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    faults: usize,
    fields: usize,
}

impl Trace {
    /// A trace that keeps field labels as well as faults.
    pub fn labelling() -> Self {
        Self {
            labelling: true,
            ..Self::default()
        }
    }

    pub fn new(foreign: bool) -> Self {
        Self {
            foreign,
            ..Self::default()
        }
    }

    pub fn report(&self, fault: Fault) {
        self.faults.borrow_mut().push(fault);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            faults: self.faults.borrow().len(),
            fields: self.fields.borrow().len(),
        }
    }

    /// Puts a step in front of the path of everything noticed since `mark`.
    #[inline]
    pub fn prepend_since(&self, mark: Mark, step: &dyn fmt::Display) {
        for fault in &mut self.faults.borrow_mut()[mark.faults..] {
            prepend_step(&mut fault.path, step);
        }
        for field in &mut self.fields.borrow_mut()[mark.fields..] {
            prepend_step(&mut field.path, step);
        }
    }
}
