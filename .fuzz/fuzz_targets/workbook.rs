#![no_main]

use kiwic_fuzz::entry_points::sources::WORKBOOK;

libfuzzer_sys::fuzz_target!(init: kiwic_fuzz::sow(&WORKBOOK), |bytes: &[u8]| {
    (WORKBOOK.run)(bytes);
});
