#![no_main]

use kiwic_fuzz::entry_points::discs::INDEX;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&INDEX), |bytes: &[u8]| {
    (INDEX.run)(bytes);
});
