#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let start: &[u8] = if data.starts_with(b"HDR") {
        b"HDR"
    } else {
        b"HDRPB000000199\r\nGRHNWR0000102.10\r\n"
    };
    fuzz::process(start, data);
});
