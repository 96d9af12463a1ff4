#![no_main]

use kiwic_fuzz::entry_points::sources::OSM_XML;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&OSM_XML), |bytes: &[u8]| {
    (OSM_XML.run)(bytes);
});
