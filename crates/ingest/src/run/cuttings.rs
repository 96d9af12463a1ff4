//! Lets several clipped builds share one decoding of their OpenStreetMap sources.

use std::collections::BTreeMap;
use std::path::Path;

use super::clipping;
use crate::read::osm::{self, Area};
use crate::{Blame, Resources, Result, Settings};

/// Writes a file for [`Settings::cutting`] to the path of each build that has a clip area and the
/// same OpenStreetMap sources as another. Returns the places of those builds in the list.
///
/// A build whose clip area or sources cannot be opened is passed over, and so fails by itself. So is
/// one whose sources cannot be decoded, unless all builds share them.
pub fn cut(builds: &[(Settings, &Path)], resources: &Resources) -> Result<Vec<usize>> {
    let mut groups = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for (place, (settings, path)) in builds.iter().enumerate() {
        let paths = settings.sources.iter().map(|it| it.path.as_path());
        let sources: Vec<_> = paths
            .filter(|it| osm::claims(it).unwrap_or(false))
            .collect();
        let is_readable = !sources.is_empty() && sources.iter().all(|it| it.is_file());
        if let (Ok((Some(window), _)), true) = (clipping::area(settings, resources), is_readable) {
            let (places, areas) = groups.entry(sources).or_default();
            places.push(place);
            areas.push(Area {
                settings,
                window,
                path,
            });
        }
    }
    let mut done = Vec::new();
    for (sources, (places, areas)) in groups.into_iter().filter(|it| it.1.0.len() > 1) {
        let mut rounds = areas.chunks(areas_at_once(resources));
        match rounds.try_for_each(|some| osm::cut(&sources, some, resources)) {
            Ok(()) => done.extend(places),
            Err(error) if error.blame() == Blame::Data && places.len() < builds.len() => {}
            Err(error) => return Err(error),
        }
    }
    Ok(done)
}

/// Each area has buffers of its own. They get a quarter of the budget, and more areas another round.
fn areas_at_once(resources: &Resources) -> usize {
    const BYTES_ON_A_THREAD: u64 = 400 << 10;
    let each = BYTES_ON_A_THREAD * rayon::current_num_threads() as u64;
    (resources.memory).map_or(usize::MAX, |memory| (memory / 4 / each).max(1) as usize)
}
