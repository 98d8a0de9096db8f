use exchange::xml::{Shape, from_json, to_json};
use serde_json::{Value, json};

fn work() -> Value {
    json!({ "type": "object", "properties": {
        "id": { "oneOf": [{ "type": "integer" }, { "type": "string" }] },
        "workcode": { "type": "string" },
        "number": { "type": ["integer", "null"] },
        "flag": { "type": "boolean" },
        "kind": { "oneOf": [{ "type": "null" }, { "$ref": "#/kind" }] },
        "titles": { "type": "array", "items": { "type": "string" } },
    }})
}

fn read(xml: &str, schema: &Value) -> Result<Value, String> {
    let shape = Shape::of(
        schema,
        &json!({ "kind": { "type": "string", "enum": ["AT"] } }),
    );
    let json = to_json(xml, &shape).map_err(|error| error.cause)?;
    Ok(serde_json::from_str(&json).unwrap())
}

#[test]
fn the_description_says_what_is_a_number_and_what_a_list() {
    let xml = r#"<?xml version="1.0" encoding="utf-16"?>
        <w:Any xmlns:w="urn:x" xmlns:xsi="urn:y"><!-- a note -->
          <id>007</id><w:workCode> 007 </w:workCode><number> 0042 </number><flag>True</flag><kind/>
          <titles><a>Salt &amp; &#xC9;t&#233;</a><b><![CDATA[<1>]]></b><c xsi:nil="true"/></titles>
          <searchId>7</searchId><unknown><deep><deeper/></deep></unknown>
        </w:Any>"#;
    let expected = json!({
        "id": "007", "workCode": " 007 ", "number": 42, "flag": true, "kind": null,
        "titles": ["Salt & Été", "<1>", null], "searchId": 7, "unknown": {},
    });
    assert_eq!(read(xml, &work()), Ok(expected));
    let wrong = "<r><number>many</number><titles/><workcode><a/></workcode></r>";
    assert_eq!(
        read(wrong, &work()),
        Ok(json!({ "number": "many", "titles": [], "workcode": {} }))
    );
}

#[test]
fn a_root_is_a_list_or_its_one_item() {
    let list = json!({ "type": "array", "items": work() });
    let either = json!({ "oneOf": [list, work()] });
    let (one, many) = ("<r><id>1</id></r>", "<r><r><id>1</id></r></r>");
    assert_eq!(read(one, &list), Ok(json!([{ "id": 1 }])));
    assert_eq!(read(many, &list), Ok(json!([{ "id": 1 }])));
    assert_eq!(read(one, &either), Ok(json!({ "id": 1 })));
    assert_eq!(read(many, &either), Ok(json!([{ "id": 1 }])));
    assert_eq!(read("<r/>", &list), Ok(json!([])));
}

#[test]
fn broken_xml_is_refused_with_its_line_and_cause() {
    let deep = format!("<r>{}", "<a>".repeat(200_000));
    for (xml, cause) in [
        ("\n<!DOCTYPE r [<!ENTITY a 'b'>]><r/>", "line 2: a DOCTYPE"),
        ("<r><a><b><!DOCTYPE r></b></a></r>", "DOCTYPE"),
        ("<r><id>&nbsp;</id></r>", "&nbsp; is not defined"),
        ("<r><id>1</r>", "expected `</id>`"),
        ("<r/><r/>", "follows the root"),
        ("", "must start with an element"),
        (&deep, "not closed"),
    ] {
        let error = read(xml, &work()).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_reply_is_well_formed_whatever_its_text_and_keys() {
    let reply =
        r#"{"title":"<a> & \u0001\r","none":null,"list":[1,true],"errors":{"x[0].\"y":["bad"]}}"#;
    let mut xml = Vec::new();
    from_json(reply.as_bytes(), &mut xml).unwrap();
    let expected = concat!(
        r#"<?xml version="1.0" encoding="UTF-8"?><reply><title>&lt;a&gt; &amp; �&#13;</title>"#,
        "<list><item>1</item><item>true</item></list>",
        r#"<errors><entry key="x[0].&quot;y"><item>bad</item></entry></errors></reply>"#
    );
    assert_eq!(String::from_utf8(xml).unwrap(), expected);
}
