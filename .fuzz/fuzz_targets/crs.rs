#![no_main]

use kiwic_fuzz::entry_points::sources::CRS;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&CRS), |bytes: &[u8]| {
    (CRS.run)(bytes);
});
