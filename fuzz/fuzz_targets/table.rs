#![no_main]

use std::io::Cursor;

use exchange::table::Table;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(table) = Table::open(Cursor::new(data.to_vec()), &["a"]) {
        table
            .flatten()
            .for_each(|row| assert!(!row.get("a").contains('\0')));
    }
});
