//! The parameters of a request.

use std::fmt::Display;
use std::str::FromStr;

use crate::Error;

pub(super) struct Query<'a>(&'a str);

impl<'a> Query<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text)
    }

    pub fn optional<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, Error> {
        let mut pairs = form_urlencoded::parse(self.0.as_bytes());
        let Some((_, value)) = pairs.find(|(key, _)| key == name) else {
            return Ok(None);
        };
        let value = value.parse();
        value
            .map(Some)
            .map_err(|cause| Error::usage(format!("{name}: {cause}")))
    }

    pub fn required<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, Error> {
        self.optional(name)?
            .ok_or_else(|| Error::usage(format!("{name} is missing")))
    }
}
