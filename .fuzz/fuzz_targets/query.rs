#![no_main]

use kiwic_fuzz::entry_points::discs::QUERY;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&QUERY), |bytes: &[u8]| {
    (QUERY.run)(bytes);
});
