use exchange::Request;

use crate::support::*;

fn allocation(title: &str, party: &str) -> String {
    row(
        "AddSubmissions",
        &format!("P1\tfalse\t\t\t\t\t\t\t\t\t{title}\t\t{party}"),
    )
}

fn resolution(after_isrcs: &str) -> String {
    row(
        "FindSubmissions",
        &format!("P1\t\t\t\t\t\tTitle\t\t{after_isrcs}"),
    )
}

#[test]
fn spreadsheets_habits_make_no_difference() {
    let clean = allocation("Café", "NG\t00012345678\tC");
    let quoted = clean
        .trim_end()
        .split('\t')
        .map(|cell| format!("\"{cell}\""))
        .collect::<Vec<_>>()
        .join("\t");
    let texts = [
        format!("\u{FEFF}\n\t\t\n{clean}\n"),
        format!("March works\nRecord Type\tSubmission Id\n{clean}"),
        clean
            .replace("\r\n", "\t\t\t\t\r")
            .replace("false", "FALSE"),
        clean
            .replace("\t052", "\t52")
            .replace("00012345678", "12345678"),
        clean.replace('\t', ";"),
        quoted,
    ];
    let mut files = texts.map(String::into_bytes).to_vec();
    files.push(clean.encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push(clean.chars().map(|c| c as u8).collect());
    for file in files {
        assert_eq!(File::new(file).requests(), File::new(&clean).requests());
    }
}

#[test]
fn a_quote_in_a_title_never_swallows_the_next_row() {
    let titles = ["\"Til Dawn", "12\"", "\"Al\" and Me", "\"Two\nLines\""];
    let requests =
        File::new(titles.map(|title| allocation(title, "NG\t1\tC")).concat()).transactions();
    let read: Vec<_> = requests
        .iter()
        .map(|transaction| &transaction.echo.title)
        .collect();
    assert_eq!(read, ["\"Til Dawn", "12\"", "\"Al\" and Me", "Two\nLines"]);
}

#[test]
fn what_a_spreadsheet_destroyed_gets_a_message_that_says_so() {
    let good = allocation("A", "NG\t1\tC");
    for bad in [
        allocation("A", "NG\t1.78E+10\tC"),
        good.replace("P1", "1,2E+15"),
        good.replace("99000000913", "9.9E+10"),
    ] {
        let reply = File::new(bad + &good).reply(&work("A"));
        let rows: Vec<Vec<_>> = reply
            .lines()
            .map(|line| line.split('\t').collect())
            .collect();
        assert_eq!((rows[0][12], rows[1][12]), ("Rejected", "FullyAccepted"));
        assert!(rows[0][13].contains("a spreadsheet has rounded"), "{reply}");
    }
}

#[test]
fn a_resolution_may_lack_the_column_of_agency_work_codes() {
    for (rest, codes, parties) in [
        ("NG\t1\tC\t\t", 0, 1),
        ("\t1\tC", 0, 1),
        ("\tNG\t1\tC", 0, 1),
        ("(52,A,1)|(128,B)\tNG\t1\tC", 2, 1),
        ("(52,A)", 1, 0),
    ] {
        let [Request::Resolve(request)] = &File::new(resolution(rest)).requests()[..] else {
            panic!()
        };
        assert_eq!(
            (
                request.agency_work_codes.len(),
                request.work.interested_parties.len()
            ),
            (codes, parties),
            "{rest}"
        );
    }
}

#[test]
fn the_default_publisher_gives_way_to_a_listed_one() {
    for (parties, has_role) in [("NG\t1\tC", true), ("NG\t1\tC\tCO\t2\tAM", false)] {
        let [Request::Allocate(request)] = &File::new(allocation("A", parties)).requests()[..]
        else {
            panic!()
        };
        assert_eq!(request.publisher_role.is_some(), has_role);
    }
}

#[test]
fn a_broken_row_rejects_the_file_at_its_line() {
    let good = allocation("A", "NG\t1\tC");
    for (bad, cause) in [
        (good.replace("AddSub", "Ad"), "record type"),
        (row("AddSubmissions", "P2"), "columns"),
    ] {
        let reply = File::new(format!("{good}\n{bad}")).reply(&work("A"));
        let cells: Vec<_> = reply.split('\t').collect();
        assert!(
            cells[13].starts_with("142: File rejected: line 3:") && cells[13].contains(cause),
            "{reply}"
        );
    }
}

#[test]
fn an_acknowledgement_has_the_specified_columns() {
    let reply = File::new(allocation("A", "NG\t1\tC")).reply(&work("A|B\tC"));
    let expected = format!(
        "Acknowledgement,052,52,Demo Music,{PUBLISHER},E,works@demo.example,7,{ISWC},P1,A/B C,\
         2026-03-04T05:06:07.000Z,FullyAccepted,,052,52,agency-code\r\n"
    );
    assert_eq!(reply, expected.replace(',', "\t"));
}
