#![no_main]

use kiwic_fuzz::entry_points::discs::IMAGE;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&IMAGE), |bytes: &[u8]| {
    (IMAGE.run)(bytes);
});
