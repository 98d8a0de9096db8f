#![no_main]

use std::io::Cursor;

use exchange::text::{Lines, decode};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(text) = decode(Cursor::new(data.to_vec())) {
        Lines::new(text)
            .flatten()
            .for_each(|(_, line)| assert!(!line.contains(['\r', '\n'])));
    }
});
