//! From a blueprint to the files of a disc and the answers that go with them.

use kiwic_emit::{FrameWriter, Geometry, ParcelEntry, Plan, RegionEntry};

use super::Files;
use super::blueprint::Blueprint;
use super::lookups::Survey;
use super::manifest::Expected;
use crate::Error;

impl Blueprint {
    pub fn assemble(&self) -> Result<(Files, Expected), Error> {
        let settings = self.resolved_settings()?;
        let geometry = Geometry::resolve(&self.grid(), &settings.layout)?;
        let streets = self.lay_streets();
        let tiles = self.all_tiles(&streets).into_iter().enumerate();
        let tiles = tiles
            .map(|(number, tile)| self.encode_tile(tile, number, &streets))
            .collect::<Result<Vec<_>, _>>()?;
        let regions = self.encode_regions(&streets)?;

        let mut writer = FrameWriter::temporary(&std::env::temp_dir())?;
        writer.set_charset(self.charset);
        for encoded in &tiles {
            let (tile, [road, background, name]) = (encoded.tile, &encoded.map);
            let level = self.levels[tile.level].level();
            writer.push_parcel(&ParcelEntry {
                level,
                cell: tile.cell,
                extent: tile.extent,
                road,
                background,
                name,
                guidance: &encoded.guidance,
            })?;
        }
        for region in &regions {
            writer.push_region(RegionEntry {
                level: region.level,
                number: region.number,
                bounds: Some(region.bounds),
                parent: region.parent,
                children: 0..region.children,
                frame: &region.frame,
                cells: &region.cells,
            })?;
        }
        let files: Files = Plan::new(&geometry, &settings, vec![writer.finish()?])?
            .to_memory()?
            .into_iter()
            .collect();

        let survey = Survey {
            blueprint: self,
            settings: &settings,
            geometry: &geometry,
            files: &files,
            tiles: &tiles,
            regions: &regions,
        };
        // A route is asked for by position, which takes the roads of the finest level.
        let can_route = self.network.routed && geometry.levels()[0].map_frames.basic > 0;
        let routes = self
            .network
            .trips
            .iter()
            .filter(|_| can_route)
            .map(|trip| self.expected_route(&streets, trip));
        let expected = Expected {
            lookups: survey.lookups()?,
            routes: routes.collect(),
        };
        Ok((files, expected))
    }
}
