#![no_main]

use kiwic_fuzz::entry_points::projects::FIXTURE;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&FIXTURE), |bytes: &[u8]| {
    (FIXTURE.run)(bytes);
});
