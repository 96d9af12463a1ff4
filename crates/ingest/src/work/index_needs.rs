//! Estimates what the search index holds at once: every town, and all that has one street name.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::model::listing::Listed;

const TOWN_BYTES: u64 = 750;
const CORNER_BYTES: u64 = 20;
const HOUSE_BYTES: u64 = 730;
const STREET_POINT_BYTES: u64 = 350;
/// What the buffers of the index's stores grow to, under the smallest budget.
const LARGEST_BUFFERS: u64 = 12 << 20;
/// Names share so many sums. The greatest sum is then at least that of the commonest name.
const SUMS: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct IndexNeeds {
    town_bytes: u64,
    /// What one worker found: the place of a name's sum, and some bytes.
    found: Vec<(usize, u64)>,
    sums: Vec<u64>,
    greatest_sum: u64,
    /// The packed listings: all, and the most that one worker had, as from interpolation lines.
    packed: u64,
    most_at_once: u64,
}

impl IndexNeeds {
    pub fn add_road(&mut self, name: &str, points: u64) {
        self.add_to_street(name, STREET_POINT_BYTES * points);
    }

    pub fn add_listing(&mut self, subject: &Listed) {
        match subject {
            Listed::Site(address, _) if address.number.is_empty() => {}
            // A house without a street stands under its town.
            Listed::Site(address, _) if address.street.is_empty() => {
                self.add_to_street(&address.town, HOUSE_BYTES)
            }
            Listed::Site(address, _) => self.add_to_street(&address.street, HOUSE_BYTES),
            Listed::Range { address, line, .. } => {
                let bytes = 2 * HOUSE_BYTES + 2 * CORNER_BYTES * line.len() as u64;
                self.add_to_street(&address.street, bytes)
            }
            Listed::Label { .. } => self.town_bytes += TOWN_BYTES,
            Listed::Boundary { rings, .. } => {
                let corners: usize = rings.iter().map(Vec::len).sum();
                self.town_bytes += TOWN_BYTES + CORNER_BYTES * corners as u64;
            }
        }
    }

    fn add_to_street(&mut self, name: &str, bytes: u64) {
        if name.is_empty() {
            return;
        }
        // The index does not tell cases apart. Setting this bit makes a capital a small letter.
        let mut hasher = FxHasher::default();
        name.bytes().for_each(|it| hasher.write_u8(it | 0x20));
        let place = hasher.finish() as usize % SUMS;
        match self.found.last_mut() {
            Some(last) if last.0 == place => last.1 += bytes,
            _ => self.found.push((place, bytes)),
        }
    }

    /// Counts what one worker found.
    pub fn add(&mut self, more: &Self) {
        self.town_bytes += more.town_bytes;
        self.sums.resize(SUMS, 0);
        for &(place, bytes) in &more.found {
            self.sums[place] += bytes;
            self.greatest_sum = self.greatest_sum.max(self.sums[place]);
        }
    }

    /// Counts the size of one worker's listings.
    pub fn add_packed(&mut self, size: usize) {
        self.packed += size as u64;
        self.most_at_once = self.most_at_once.max(size as u64);
    }

    pub fn bytes(&self) -> u64 {
        let buffers = self.packed.min(LARGEST_BUFFERS) + 2 * self.most_at_once;
        self.town_bytes + self.greatest_sum + buffers
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_commonest_street_name_counts_in_any_case_and_from_any_worker() {
        let mut all = IndexNeeds::default();
        for name in ["Main Street", "Mill Lane", "MAIN STREET", ""] {
            let mut worker = IndexNeeds::default();
            worker.add_road(name, if name.is_empty() { 99 } else { 10 });
            all.add(&worker);
        }
        assert_eq!(all.bytes(), 20 * STREET_POINT_BYTES);
    }
}
