use exchange::table::Table;
use exchange::text::LineError;

fn read(text: &'static str) -> Result<Vec<String>, LineError> {
    let table = Table::open(text.as_bytes(), &["name_number", "last_name"])?;
    table
        .map(|row| {
            row.map(|row| {
                ["name_number", "last_name", "first_name"]
                    .map(|c| row.get(c))
                    .join("/")
            })
        })
        .collect()
}

#[test]
fn spreadsheets_habits_make_no_difference() {
    for text in [
        "name_number,last_name,first_name\n1,\"Ng, Jr\"\n",
        "sep=;\r\nName Number;LAST-NAME;\r\n;;\r\n1;Ng, Jr;\r\n",
        "Our members\n\nlastName\tname number\n\u{A0}Ng, Jr \t 1",
        "\"name_number\", \"last_name\"\r1, \"Ng, Jr\" \r",
    ] {
        assert_eq!(read(text).unwrap(), ["1/Ng, Jr/"], "{text:?}");
    }
}

#[test]
fn cells_may_hold_quotes_and_line_breaks() {
    let rows = read("name_number,last_name,First Name\n1,\"a\n\"\"b\"\"\",c\n2,\"Al\" Ng,5\" disc")
        .unwrap();
    assert_eq!(rows, ["1/a\n\"b\"/c", "2/\"Al\" Ng/5\" disc"]);
}

#[test]
fn a_broken_table_names_its_line() {
    for (text, cause) in [
        ("name_number,last_name\n1,\"Ng\n2,\"Li\"\n", "quote"),
        ("name_number,last_name\n1,Ng, Jr\n", "more cells"),
        ("name_number,last_name\n1,N\0g\n", "NUL"),
        ("Members\nname_number,surname\n", "last_name"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line == 2 && error.cause.contains(cause), "{error}");
    }
}
