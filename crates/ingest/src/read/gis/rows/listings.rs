//! Turns a row into what it gives to the search index.

use super::convert::Converter;
use crate::model::listing::Listed;
use crate::model::reasons::{BAD_RANGE, UNPLACED_LISTING};
use crate::profile::{SideNumbers, Values};
use crate::read::along::along;
use crate::read::gis::geometry::figure::{Figure, Role};
use crate::read::gis::schemas::built_in::Base;
use crate::read::gis::values::flaw::Decoded;
use crate::{Class, Geometry, Notices, Position, Shape};

impl Converter<'_> {
    /// Lists the points or areas of a row, and says whether they are anything to list. `label` is
    /// their class on the map. `known` is their geometry, if the map has asked for it.
    pub(super) fn list_shape(
        &mut self,
        (figure, shape): (&Figure, Shape),
        (values, label): (&Values, Option<Class>),
        known: Option<Vec<Geometry<Position>>>,
    ) -> Decoded<bool> {
        if shape != Shape::Point && matches!(self.plan.base, Some(Base::Suggested(_))) {
            return Ok(false);
        }
        let lister = &self.plan.classifier.lister;
        let zone = lister.zone(values).filter(|_| shape == Shape::Area);
        let site = lister.site(values, label).filter(|_| shape != Shape::Line);
        if zone.is_none() && site.is_none() {
            return Ok(false);
        }
        let geometries = match known {
            Some(geometries) => geometries,
            None => self.quiet_geometries(figure, shape),
        };
        let (source, listings) = (self.source(), &mut self.found.harvest.listings);
        for geometry in geometries {
            if let Some(site) = &site {
                listings.add_site(source, site.clone(), &geometry);
            }
            if let (Some(zone), Geometry::Areas(areas)) = (&zone, geometry) {
                listings.add_boundary(source, zone.clone(), areas);
            }
        }
        Ok(true)
    }

    /// A flaw in a row that is not on the map is no fault of the map.
    fn quiet_geometries(&mut self, figure: &Figure, shape: Shape) -> Vec<Geometry<Position>> {
        let notices: Notices = std::mem::take(&mut self.found.harvest.notices);
        let geometries = self.geometries(figure, shape).unwrap_or_default();
        self.found.harvest.notices = notices;
        if geometries.is_empty() {
            self.note(UNPLACED_LISTING);
        }
        geometries
    }

    /// Lists the house numbers along a centre line.
    pub(super) fn list_sides(&mut self, figure: &Figure, sides: Vec<SideNumbers>) -> Decoded {
        if sides.is_empty() {
            return Ok(());
        }
        let mut line = Vec::new();
        for (_, coordinates) in figure.parts().filter(|&(role, _)| role == Role::Line) {
            self.project(coordinates)?;
            line.extend(&self.line);
        }
        let Some(at) = along(&line, 0.5) else {
            return Ok(());
        };
        for SideNumbers {
            is_left,
            ends,
            address,
        } in sides
        {
            let ([Some(from), Some(to)], false) =
                (ends.map(whole_number), address.street.is_empty())
            else {
                self.note(BAD_RANGE);
                continue;
            };
            let range = Listed::Range {
                address,
                numbers: [from, to],
                is_left,
                line: line.clone(),
            };
            let source = self.source();
            self.found.harvest.listings.add(source, at, range);
        }
        Ok(())
    }
}

/// A column of reals writes 12 as `12.0`.
fn whole_number(text: &str) -> Option<u32> {
    let number: f64 = text.parse().ok()?;
    (number.fract() == 0.0 && (0.0..f64::from(u32::MAX)).contains(&number)).then_some(number as u32)
}
