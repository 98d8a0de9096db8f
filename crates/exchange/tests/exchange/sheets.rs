use std::io::{Cursor, Write};

use domain::api::rows::SheetWork;
use domain::codes::Role;
use domain::ids::NameNumber;
use exchange::Request;
use exchange::sheet::PickedColumns;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::*;

fn works(file: &File) -> Vec<SheetWork> {
    let rows = |request| match request {
        Request::Rows(rows) => rows,
        other => panic!("{other:?}"),
    };
    file.requests().into_iter().map(rows).collect()
}

/// Each work's error number, or 0.
fn errors(file: &File) -> Vec<u16> {
    let transactions = file.transactions().into_iter();
    transactions
        .map(|one| {
            one.request
                .err()
                .map_or(0, |rejection| rejection.code.number())
        })
        .collect()
}

fn cause(content: impl AsRef<[u8]>) -> String {
    File::new(content).inspect().unwrap_err().to_string()
}

fn ods(rows: &str) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("content.xml", SimpleFileOptions::default())
        .unwrap();
    let header = format!("{}{}", ods_cell("Work code"), ods_cell("Title"));
    write!(zip, "<table:table table:name='A'><table:table-row>{header}</table:table-row>{rows}</table:table>").unwrap();
    zip.finish().unwrap().into_inner()
}

fn ods_cell(text: &str) -> String {
    format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>")
}

#[test]
fn parties_may_stand_in_columns_or_in_rows_anywhere() {
    let clean = works(&File::new(
        "Work code,Title,IPI,Role,IPI 2,Role 2\nA,Air,1,C,2,A\nB,Jig,3,,,\n",
    ));
    let roles: Vec<_> = clean[0]
        .parties
        .iter()
        .flatten()
        .map(|party| party.role)
        .collect();
    assert_eq!(roles, [Some(Role::Composer), Some(Role::Author)]);
    for text in [
        "Work code,Title,IPI,Role\nA,Air,1,Composer\n,,2,Auteur\nB,Jig,3,CA\n",
        "Work code,Title,IPI,Role,\nA,Air,1,C,a note\n,,2,A,\nB,Jig,3,,\n",
        "Work code,Title,IPI,Role\nA,Air,1,C\nB,Jig,3,\nA,AIR,2,Author (A)\n",
        "sep=;\nOur works, 2026\n\nrole;ipi;TITLE;work_code\nC;1;Air;A\nA;2;;A\n;3;Jig;B\n",
        "Work code\tTitle\tIPI\tRole\tIPI\tRole\nA\tAir\t1\tC\t2\tA\nB\tJig\t3\n",
    ] {
        assert_eq!(works(&File::new(text)), clean, "{text}");
    }
}

#[test]
fn an_ipi_number_may_have_thousands_separators() {
    let read = works(&File::new(
        "Work code;Title;IPI\nA;Air;99,000,000,129\n;;12,5\n",
    ));
    let numbers: Vec<_> = read[0]
        .parties
        .iter()
        .flatten()
        .map(|party| &party.name_number)
        .collect();
    assert_eq!(numbers, ["99000000129", "12,5"]);
}

#[test]
fn a_fault_rejects_only_its_work() {
    let file = File::new(
        "Work code,Title,IPI,Role,ISRCs\nA,Air,1\nA,Jig,1\nB,Reel,Ann Lee\nC,Hymn,1,Drummer\n\
         1.78E+10,Ode,1\nD,Song,1,C,12\nE,Here, There,1,C,\nF,Slide,1,C,,stray\n",
    );
    assert_eq!(errors(&file), [0, 114, 102, 139, 100, 100, 100, 100]);
}

#[test]
fn a_reply_reads_as_its_sheet_did_and_runs_no_formula() {
    let file = File::new("Work code;Title;IPI;Notes\nA;=Air;1;@home\n");
    let reply = file.reply(&work("=Air"));
    let expected = format!(
        "\u{FEFF}Work code;Title;IPI;Notes;Preferred ISWC;Result;Error;Similar works\r\nA;'=Air;1;'@home;{ISWC};Unchanged;;\r\n"
    );
    assert_eq!(reply, expected);
    let again = File::new(&reply);
    assert_eq!(works(&again)[0].title, "=Air");
    assert_eq!(again.reply(&work("=Air")), reply);
}

#[test]
fn a_persons_choices_are_read_and_written_into_the_reply() {
    let mut file = File::new("Autumn\nRef,Song,Title,Who\nA,Air,Dr,Ann Lee\n");
    let outline = file.inspect().unwrap_err().outline().unwrap().clone();
    assert_eq!((outline.line, &*outline.columns[1].example), (2, "Air"));
    let meanings = ["Work code", "Title", "", "Name"].map(String::from).into();
    file.1.choices.columns = Some(PickedColumns { line: 2, meanings });
    assert_eq!(
        file.inspect().unwrap().sheet().unwrap().outline().names,
        ["Ann Lee"]
    );
    file.1
        .choices
        .parties
        .insert("Ann Lee".into(), NameNumber::from_digits(WRITER));
    let again = works(&File::new(file.reply(&work("Air"))));
    assert_eq!(
        (&again[0].title, &again[0].parties),
        (&"Air".to_owned(), &works(&file)[0].parties)
    );
}

#[test]
fn a_workbook_is_read_as_it_is_shown_and_comes_back_as_one() {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write(0, 0, "Read me first")
        .unwrap();
    let sheet = workbook.add_worksheet();
    let shown_as = |code| Format::new().set_num_format(code);
    sheet
        .write_row(2, 1, ["Work code", "Title", "IPI"])
        .unwrap();
    sheet.write_with_format(3, 1, 7, &shown_as("0000")).unwrap();
    sheet.write_row(3, 2, [1999.0, WRITER as f64]).unwrap();
    sheet.write_row(4, 1, ["B", "=Air", "1"]).unwrap();
    let file = File::new(workbook.save_to_buffer().unwrap());
    let read = works(&file);
    assert_eq!((&*read[0].workcode, &*read[0].title), ("0007", "1999"));
    assert_eq!(
        read[0].parties.as_ref().unwrap()[0].name_number,
        WRITER.to_string()
    );
    let again = works(&File::new(file.reply_bytes(&work("A"))));
    assert_eq!(
        (&*again[1].title, again[1].replied_iswc.as_deref()),
        ("=Air", Some(ISWC))
    );

    let date = ExcelDateTime::from_ymd(2026, 5, 1).unwrap();
    let sheet = workbook.worksheet_from_index(1).unwrap();
    sheet
        .write_with_format(4, 2, date, &shown_as("d-mmm"))
        .unwrap();
    assert_eq!(
        errors(&File::new(workbook.save_to_buffer().unwrap())),
        [0, 109]
    );

    let second = workbook.add_worksheet();
    second
        .write_row_matrix(0, 0, [["Work code", "Title"], ["C", "Jig"]])
        .unwrap();
    assert!(cause(workbook.save_to_buffer().unwrap()).contains("both hold works"));
}

#[test]
fn an_open_document_is_read_without_its_comments_and_padding() {
    let file = File::new(ods(&format!(
        "<table:table-row>{}<table:table-cell>\
           <office:annotation><text:p>Check this</text:p></office:annotation>\
           <text:p>Salt<text:s/>&amp; <text:span>Air</text:span></text:p>\
         </table:table-cell><table:table-cell table:number-columns-repeated='16000'/></table:table-row>\
         <table:table-row table:number-rows-repeated='1048000'><table:table-cell/></table:table-row>",
        ods_cell("A")
    )));
    assert_eq!(works(&file)[0].title, "Salt & Air");
}

#[test]
fn a_sheet_past_a_limit_is_refused_by_that_limit() {
    let many_rows = format!(
        "<table:table-row table:number-rows-repeated='900000'>{}</table:table-row>",
        ods_cell("A")
    );
    let many_columns = "<table:table-row><table:table-cell table:number-columns-repeated='4000000000'>\
                        <text:p>A</text:p></table:table-cell></table:table-row>";
    assert!(cause(ods(&many_rows)).contains("200000 rows"));
    assert!(cause(ods(many_columns)).contains("2,000 columns"));
    assert!(cause(ods(&" ".repeat(33 << 20))).contains("32 MB"));
}

#[test]
fn a_sheet_needs_works_and_an_agency() {
    assert!(cause(exchange::sheet::template().unwrap()).contains("headings and no works"));
    assert!(cause("Work code,Title,Title\nA,B,C\n").contains("two columns"));
    let mut file = File::new(sample("works.csv"));
    file.1.agency = None;
    assert!(file.inspect().unwrap_err().cause.contains("--agency"));
}

#[test]
fn every_role_is_read_as_the_portal_names_it() {
    for language in ["en", "fr", "es"] {
        let path = format!(
            "{}/../../app/locales/{language}/codes.ftl",
            env!("CARGO_MANIFEST_DIR")
        );
        let messages = std::fs::read_to_string(path).unwrap();
        for (code, name) in messages
            .lines()
            .filter_map(|line| line.strip_prefix("role-")?.split_once(" = "))
        {
            let read = works(&File::new(format!(
                "Work code,Title,IPI,Role\nA,Air,1,{name}\n"
            )));
            assert_eq!(read[0].parties.as_ref().unwrap()[0].role, code.parse().ok());
        }
    }
}
