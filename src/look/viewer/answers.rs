//! What the page asks about an image, answered as JSON.

use std::sync::{Mutex, PoisonError};

use clap::ValueEnum;
use kiwic_emit::Image;
use serde_json::{Value, json};

use super::parcel;
use super::query::Query;
use crate::Error;
use crate::base::position::LonLat;
use crate::look::render::camera::{Camera, LEAST_SQUEEZE, Scale, Size};
use crate::look::render::{Extras, style};
use crate::look::{atlas, render};
use crate::navigate::router::{Metric, Request, Router};
use crate::navigate::search::{self, Results, Searcher};

pub(super) struct Answers<'a> {
    image: &'a Image,
    description: Value,
    /// Keeps the regions that it has read.
    router: Mutex<Router<'a>>,
}

impl<'a> Answers<'a> {
    pub fn new(image: &'a Image, name: &str) -> Result<Self, Error> {
        let levels = image.geometry().levels().iter().map(|level| level.level);
        let description = json!({
            "name": name,
            "extent": render::data_box(image)?.degrees(),
            "levels": levels.collect::<Vec<_>>(),
            "has_search": image.has_own_index(),
            "heat": style::heat_key(),
            "colours": {
                "parcel": style::PARCEL,
                "route": style::ROUTE,
                "route_edge": style::ROUTE_EDGE,
                "start": style::START,
                "goal": style::GOAL,
            },
            "optics": {
                "degrees_per_pixel": Scale(1.0).pixel_height(),
                "metres_per_pixel": Scale(1.0).metres_per_pixel(),
                "least_squeeze": LEAST_SQUEEZE,
                "closest_scale": Scale::CLOSEST.0,
                "farthest_scale": Scale::FARTHEST.0,
                "longest_side": Size::SIDES.end(),
            },
        });
        Ok(Self {
            image,
            description,
            router: Mutex::new(Router::new(image)),
        })
    }

    pub fn image(&self) -> Value {
        self.description.clone()
    }

    pub fn map(&self, query: &Query) -> Result<Value, Error> {
        let camera = Camera::new(
            query.required("centre")?,
            query.required("scale")?,
            query.required("size")?,
        );
        let (level, bold) = match query.optional("level")? {
            Some(number) => (atlas::level(self.image, number)?, false),
            None => render::level_to_show(self.image, &camera)?,
        };
        let shows = |layer| query.optional(layer).map(Option::unwrap_or_default);
        let extras = Extras {
            parcels: shows("parcels")?,
            regions: shows("regions")?,
            heat: shows("heat")?,
            labels: true,
            bold,
            ..Extras::default()
        };
        let picture = render::draw(self.image, level, camera, &extras)?;
        Ok(json!({ "level": level.level, "svg": picture.svg }))
    }

    pub fn parcel(&self, query: &Query) -> Result<Value, Error> {
        let level = atlas::level(self.image, query.required("level")?)?;
        Ok(json!(parcel::describe(
            self.image,
            level,
            query.required("at")?
        )?))
    }

    pub fn search(&self, query: &Query) -> Result<Value, Error> {
        let query = search::Query {
            text: query.optional("q")?,
            near: query
                .optional("near")?
                .map(|LonLat { lon, lat }| [lon, lat]),
            category: query.optional("category")?,
            limit: query.optional("limit")?.unwrap_or(search::Query::LIMIT),
        };
        let results = Searcher::new(self.image)?.search(&query)?;
        Ok(json!(Results { results }))
    }

    pub fn route(&self, query: &Query) -> Result<Value, Error> {
        let end = |name| query.required(name).map(|LonLat { lon, lat }| [lon, lat]);
        let mut request = Request::new(end("from")?, end("to")?);
        if let Some(metric) = query.optional::<String>("by")? {
            request.by = Metric::from_str(&metric, false)
                .map_err(|cause| Error::usage(format!("by: {cause}")))?;
        }
        let mut router = self.router.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(json!(router.route(&request)?))
    }
}
