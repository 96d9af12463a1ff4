#![no_main]

use kiwic_fuzz::entry_points::sources::FORMATS;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&FORMATS), |bytes: &[u8]| {
    (FORMATS.run)(bytes);
});
