#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| fuzz::process(b"Work code,Title,", data));
