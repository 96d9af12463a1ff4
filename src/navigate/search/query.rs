//! What is asked of the search, and why it may fail.

use crate::Error;

/// Something to find.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// An address, a street, a town or a place as a person would type it; at most 500 characters.
    /// Without it, the nearest places are listed.
    pub text: Option<String>,
    /// Longitude and latitude in degrees. Of equally good results, the nearer comes first.
    pub near: Option<[f64; 2]>,
    /// Only places of this category, such as `food`, or of this kind within one, such as `cafe`.
    pub category: Option<String>,
    /// The most results, 1 to 1000.
    pub limit: usize,
}

impl Query {
    pub(crate) const LIMIT: usize = 10;
    const LARGEST_LIMIT: usize = 1000;
    const LONGEST_TEXT: usize = 500;

    /// The ten best matches of a text.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: Some(text.into()),
            near: None,
            category: None,
            limit: Self::LIMIT,
        }
    }

    /// The ten places of a category that are nearest to a longitude and latitude.
    pub fn nearest(category: impl Into<String>, to: [f64; 2]) -> Self {
        Self {
            text: None,
            near: Some(to),
            category: Some(category.into()),
            limit: Self::LIMIT,
        }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if !(1..=Self::LARGEST_LIMIT).contains(&self.limit) {
            return Err(format!(
                "a limit of {} is not from 1 to {}",
                self.limit,
                Self::LARGEST_LIMIT
            ));
        }
        if let Some([lon, lat]) = self
            .near
            .filter(|[lon, lat]| !(lon.abs() <= 180.0 && lat.abs() <= 90.0))
        {
            return Err(format!(
                "{lon},{lat} is not a longitude and latitude in degrees"
            ));
        }
        for (what, text) in [("query", &self.text), ("category", &self.category)] {
            let Some(text) = text else { continue };
            let (length, most) = (text.chars().count(), Self::LONGEST_TEXT);
            if length > most {
                return Err(format!(
                    "the {what} has {length} characters, but may have {most}"
                ));
            }
            if let Some(control) = text
                .chars()
                .find(|it| it.is_control() && !it.is_whitespace())
            {
                return Err(format!(
                    "the {what} holds the control character U+{:04X}",
                    control as u32
                ));
            }
            if text.trim().is_empty() {
                return Err(format!("the {what} is empty"));
            }
        }
        if self.text.is_none() && self.category.is_none() && self.near.is_none() {
            return Err("nothing to search for: give a query, a category or a position".into());
        }
        Ok(())
    }
}

/// Why a search has no answer. Finding nothing is none of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// The query cannot be understood.
    #[error("{0}")]
    BadQuery(String),
    /// The disc has no index.
    #[error(
        "the disc has no search index; build it again without `search.enabled = false`, and see the build's remarks"
    )]
    NoIndex,
    /// The disc's index is another maker's.
    #[error("the disc's search index was not written by kiwic, and cannot be read")]
    ForeignIndex,
    /// The index is damaged, or cannot be read.
    #[error("cannot read the search index: {0}")]
    Index(#[from] kiwic_emit::Error),
}

impl From<SearchError> for Error {
    fn from(error: SearchError) -> Self {
        match &error {
            SearchError::BadQuery(_) => Self::usage(error),
            SearchError::Index(cause) if cause.kind() == kiwic_emit::ErrorKind::Machine => {
                Self::machine(error)
            }
            _ => Self::data(error),
        }
    }
}
