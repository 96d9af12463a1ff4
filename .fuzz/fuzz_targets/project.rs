#![no_main]

use kiwic_fuzz::entry_points::projects::PROJECT;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&PROJECT), |bytes: &[u8]| {
    (PROJECT.run)(bytes);
});
