#![no_main]

use kiwic_fuzz::entry_points::sources::TAGS;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&TAGS), |bytes: &[u8]| {
    (TAGS.run)(bytes);
});
