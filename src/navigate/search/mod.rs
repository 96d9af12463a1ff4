//! Finds addresses, streets, towns and places in an image's search index.
//!
//! ```no_run
//! use kiwic::router::{Request, Router};
//! use kiwic::search::{Query, Searcher};
//!
//! let image = kiwic_emit::Image::open("out".as_ref())?;
//! let mut searcher = Searcher::new(&image)?;
//! for fuel in searcher.search(&Query::nearest("fuel", [9.52, 47.14]))? {
//!     println!("{fuel}");
//! }
//! if let Some(house) = searcher.search(&Query::new("Städtle 5, Vaduz"))?.first() {
//!     let route = Router::new(&image).route(&Request::new([9.51, 47.17], house.access))?;
//!     println!("{} m", route.distance_m);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod by_text;
mod candidates;
pub(crate) mod categories;
mod extras;
mod hit;
mod matching;
pub(crate) mod numbers;
mod query;
pub(crate) mod reading;
mod tails;
pub(crate) mod words;

use by_text::TextSearch;
use categories::{BUILT_IN, Category};
pub(crate) use hit::Results;
pub use hit::{Hit, Kind};
use kiwic_emit::Image;
use kiwic_emit::index::Lookup;
pub use query::{Query, SearchError};

use crate::base::sphere;

const MOST_WORDS: usize = 64;

/// Answers queries from one image, reading only the parts of its index that they need.
#[derive(Debug)]
pub struct Searcher {
    lookup: Lookup,
}

impl Searcher {
    /// Opens the image's index.
    pub fn new(image: &Image) -> Result<Self, SearchError> {
        match image.lookup()? {
            Some(lookup) => Ok(Self { lookup }),
            None if image.volume().contents.search_index => Err(SearchError::ForeignIndex),
            None => Err(SearchError::NoIndex),
        }
    }

    /// The results, best first; none if nothing matches.
    pub fn search(&mut self, query: &Query) -> Result<Vec<Hit>, SearchError> {
        query.check().map_err(SearchError::BadQuery)?;
        let category = query.category.as_deref().map(|name| self.category(name));
        let category = category.transpose()?;
        let mut hits = match &query.text {
            Some(text) => self.by_text(text, query, category.as_ref())?,
            None => {
                let category = category.map_or_else(|| Category::all(&mut self.lookup), Ok)?;
                self.nearest(&category, query)?
            }
        };
        for hit in &mut hits {
            hit.distance_m = query
                .near
                .map(|near| sphere::metres(near, hit.position).round());
        }
        Ok(hits)
    }

    /// How many bytes of the look-up file all searches so far have read.
    pub fn bytes_read(&self) -> u64 {
        self.lookup.bytes_read()
    }

    fn by_text(
        &mut self,
        text: &str,
        query: &Query,
        category: Option<&Category>,
    ) -> Result<Vec<Hit>, SearchError> {
        let words = words::words(text);
        if !(1..=MOST_WORDS).contains(&words.len()) {
            return Err(SearchError::BadQuery(match words.len() {
                0 => "the query has no letter or digit".into(),
                count => format!("the query has {count} words, but may have {MOST_WORDS}"),
            }));
        }
        let mut found = TextSearch::new(query, category, &mut self.lookup).run(text)?;
        // Who types "fuel" wants the nearest, whatever it is called.
        let is_built_in =
            |name: &&str| words.join("_").trim_end_matches('s') == name.trim_end_matches('s');
        let wants_nearest = query.near.is_some() && BUILT_IN.iter().any(is_built_in);
        // No single word leads to a kind such as "fast food".
        let is_one_word = words == [kiwic_ingest::category_word(text)];
        if category.is_none()
            && (wants_nearest || !is_one_word)
            && let Some(category) = Category::named(text, &mut self.lookup)?
        {
            let is_namesake = |hit: &mut Hit| {
                words::words(&hit.name) == words && !(query.near.is_some() && category.has(hit))
            };
            let mut hits: Vec<_> = found.extract_if(.., is_namesake).collect();
            found.retain(|_| !wants_nearest);
            found.extend(self.nearest(&category, query)?);
            if let Some(near) = query.near {
                let metres = |hit: &Hit| sphere::metres(near, hit.position);
                found.sort_by(|a, b| metres(a).total_cmp(&metres(b)));
            }
            for hit in found {
                if hits.len() < query.limit && !hits.iter().any(|known| known.repeats(&hit)) {
                    hits.push(hit);
                }
            }
            return Ok(hits);
        }
        Ok(found)
    }

    fn nearest(&mut self, category: &Category, query: &Query) -> kiwic_emit::Result<Vec<Hit>> {
        let middle = self.lookup.cells.centre(kiwic_emit::index::Cells::MIDDLE);
        category.nearest(query.near.unwrap_or(middle), query.limit, &mut self.lookup)
    }

    fn category(&mut self, name: &str) -> Result<Category, SearchError> {
        if let Some(category) = Category::named(name, &mut self.lookup)? {
            return Ok(category);
        }
        let name = kiwic_ingest::category_word(name);
        let mut known = Category::names(&mut self.lookup)?;
        known.extend(BUILT_IN.map(String::from));
        let likeness = |other: &&String| (strsim::jaro_winkler(&name, other) * 100.0) as u32;
        let closest = known
            .iter()
            .max_by_key(likeness)
            .filter(|it| likeness(it) >= 85);
        let guess = closest.map(|it| format!(" Did you mean `{}`?", it.escape_debug()));
        Err(SearchError::BadQuery(format!(
            "no place on the disc has the category `{name}`.{} The built-in ones are {}",
            guess.unwrap_or_default(),
            BUILT_IN.join(", ")
        )))
    }
}
