#![no_main]

use kiwic_fuzz::entry_points::projects::EDITIONS;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&EDITIONS), |bytes: &[u8]| {
    (EDITIONS.run)(bytes);
});
