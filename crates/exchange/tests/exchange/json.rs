use domain::api::requests::PartyRequest;
use exchange::json::decode;

#[test]
fn an_error_names_its_field() {
    for (text, path) in [
        (r#"[{"role": "C"}, {"role": "?"}]"#, "[1].role"),
        (r#"[{"nameNumber": 1}]"#, "[0].role"),
        (
            r#"[{"role": "C", "nameNumber": "1\u0000"}]"#,
            "[0].nameNumber",
        ),
        (r#"[{"role": "?""#, "$"),
        ("7", "$"),
    ] {
        assert_eq!(decode::<Vec<PartyRequest>>(text).unwrap_err().path, path);
    }
    assert_eq!(decode::<PartyRequest>("{}").unwrap_err().path, "role");
}

#[test]
fn an_escaped_backslash_is_no_nul() {
    assert_eq!(decode::<String>(r#""\\u0000""#).unwrap(), r"\u0000");
}
