#![no_main]

use domain::api::requests::SubmissionRequest;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(request) = exchange::json::decode::<SubmissionRequest>(text) {
        assert!(!request.original_title.contains('\0'));
    }
});
