#![no_main]

use kiwic_fuzz::entry_points::sources::OSM_PBF;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&OSM_PBF), |bytes: &[u8]| {
    (OSM_PBF.run)(bytes);
});
