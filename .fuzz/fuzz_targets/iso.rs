#![no_main]

use kiwic_fuzz::entry_points::discs::ISO;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&ISO), |bytes: &[u8]| {
    (ISO.run)(bytes);
});
