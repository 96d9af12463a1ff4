#![no_main]

use kiwic_fuzz::entry_points::discs::LOOKUP;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&LOOKUP), |bytes: &[u8]| {
    (LOOKUP.run)(bytes);
});
