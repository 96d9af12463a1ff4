#![no_main]

use kiwic_fuzz::entry_points::projects::LAYERS;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&LAYERS), |bytes: &[u8]| {
    (LAYERS.run)(bytes);
});
