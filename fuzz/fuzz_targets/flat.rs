#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let start: &[u8] = if data.starts_with(b"F") {
        b"FindSubmissions\t"
    } else {
        b"AddSubmissions\t"
    };
    fuzz::process(start, data);
});
