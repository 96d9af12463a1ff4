#![no_main]

use kiwic_fuzz::entry_points::discs::OLD_DISC;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&OLD_DISC), |bytes: &[u8]| {
    (OLD_DISC.run)(bytes);
});
