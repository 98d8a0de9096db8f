use domain::api::requests::PublisherRequest;
use domain::codes::{DerivedWorkType, Role, TitleType};
use domain::ids::NameNumber;
use exchange::{Request, Sender};

use crate::support::*;

const NAME: &str = "CW260001DEM_128.V21";

fn allocations(file: &File) -> Vec<PublisherRequest> {
    let allocation = |request| match request {
        Request::Allocate(allocation) => allocation,
        other => panic!("{other:?}"),
    };
    file.requests().into_iter().map(allocation).collect()
}

fn without_lines(start: &str) -> String {
    sample(NAME)
        .split_inclusive('\n')
        .filter(|line| !line.starts_with(start))
        .collect()
}

#[test]
fn a_work_is_read_with_its_parties_titles_and_recordings() {
    let details = format!(
        "NAT0000000100000004{:<640}OTJA\r\nPER0000000100000005{:<45}ANN\r\nVER0000000100000006OLD AIR\r\n\
         IND0000000100000007PIA001\r\nOPU000000010000000802         UNKNOWN\r\nGRT",
        "霜の野", "LEE"
    );
    let [first, second] = allocations(&File::new(sample(NAME).replace("GRT", &details)))
        .try_into()
        .unwrap();
    assert_eq!(
        (&*first.work.workcode, &*first.publisher.0),
        ("DEMO-3001", "99000000913")
    );
    assert_eq!(
        (&*first.isrcs[0], &*first.work.other_titles[0].title),
        ("IEAAA2600004", "THE WEIR")
    );
    let work = second.work;
    let roles: Vec<_> = work
        .interested_parties
        .iter()
        .map(|party| party.role)
        .collect();
    assert_eq!(roles, [Role::Composer, Role::Author, Role::Publisher]);
    assert_eq!(work.other_titles[0].kind, TitleType::OriginalNational);
    assert_eq!(work.performers[0].first_name.as_deref(), Some("ANN"));
    assert_eq!(
        work.derived_work_type,
        Some(DerivedWorkType::ModifiedVersion)
    );
    assert_eq!(work.instrumentation[0].code, "PIA");
}

#[test]
fn trimming_and_padding_by_bytes_change_nothing() {
    let by_characters = sample(NAME)
        .replace("WEIR ", "WÉIR ")
        .replace("WRITER ", "WRÏTER ");
    let by_bytes = sample(NAME)
        .replace("WEIR ", "WÉIR")
        .replace("WRITER ", "WRÏTER");
    let trimmed: String = by_bytes
        .lines()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect();
    let clean = allocations(&File::new(by_characters));
    assert_eq!(clean[0].work.workcode, "DEMO-3001");
    assert_eq!(allocations(&File::new(by_bytes)), clean);
    assert_eq!(allocations(&File::new(trimmed)), clean);
}

#[test]
fn the_sender_and_the_agency_come_from_the_channel_or_else_the_file() {
    let publisher = NameNumber::from_digits(PUBLISHER);
    let mut file = File::new(sample(NAME).replace("HDR99000000913", "HDRPB000000DEM"));
    let error = |file: &File| {
        file.transactions()
            .remove(0)
            .request
            .unwrap_err()
            .code
            .number()
    };
    assert_eq!(error(&file), 165);
    file.1.publisher_codes.insert(publisher, "DEM".into());
    file.1.agency = None;
    assert_eq!(
        (error(&file), file.inspect().unwrap().sender),
        (161, Sender::Publisher(publisher))
    );
    file.1.file_name = "CW260007DEM_052.V21".into();
    assert_eq!(allocations(&file)[0].work.agency, "052");
    let name = file
        .inspect()
        .unwrap()
        .acknowledgement_name_after("", now(), 1);
    assert_eq!(name, "CW260008052_DEM.V21");
}

#[test]
fn each_work_is_acknowledged_in_the_senders_version() {
    let text = sample(NAME)
        .replace("99000000325", "00000000000")
        .replace("0000102.10", "0000102.20");
    let reply = File::new(text).reply(&work("A"));
    let lines: Vec<_> = reply.lines().collect();
    let kinds: Vec<_> = lines.iter().map(|line| (&line[..3], line.len())).collect();
    let (ack, nwr) = (("ACK", 159), ("NWR", 260));
    assert_eq!(
        kinds,
        [
            ("HDR", 167),
            ("GRH", 28),
            ack,
            nwr,
            ack,
            ("MSG", 185),
            nwr,
            ("GRT", 24),
            ("TRL", 24)
        ]
    );
    assert_eq!((&lines[2][157..], &lines[3][95..106]), ("AS", ISWC));
    assert_eq!((&lines[4][157..], &lines[5][32..35]), ("RJ", "102"));
    assert_eq!(lines[8], "TRL000010000000200000009");
}

#[test]
fn a_broken_file_is_rejected_whole_with_its_cause() {
    for (text, cause) in [
        (without_lines("TRL"), "cut short"),
        (without_lines("HDR"), "must start with HDR"),
        (without_lines("NWR00000001"), "follows transaction 0"),
        (sample(NAME).replace("GRHNWR", "GRHISW"), "no NWR or REV"),
        (
            sample(NAME).replace("GRHNWR0000102.10", "GRHWRK0000103.00"),
            "CWR 3",
        ),
    ] {
        let reply = File::new(text).reply(&work("A"));
        assert!(reply.contains(cause), "{reply}");
    }
}
