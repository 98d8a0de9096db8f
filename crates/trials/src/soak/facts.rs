//! What the clients were told, compared both ways with what is stored: nothing may be missing, and
//! nothing extra.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use domain::ids::Iswc;

use crate::installation::Installation;

/// Worded as the methods below word them. The counts from history show a change that was applied
/// twice, or by half.
const STORED: &str = "
    SELECT format('work T%s|parent %s, retired %s, provisional %s',
                  iswc, coalesce('T' || parent, 'none'), retired::text, provisional::text)
    FROM works
    UNION ALL
    SELECT format('label record %s|on T%s with %s', workcode, iswc, array_to_string(isrcs, ' '))
    FROM label_records
    UNION ALL
    SELECT format('submission %s %s|%s on T%s as %s, added %s, updated %s',
                  s.agency, workcode, state, s.iswc, titles ->> 0,
                  count(*) FILTER (WHERE change ->> 'kind' = 'Added'), count(*) FILTER (WHERE change ->> 'kind' = 'Updated'))
    FROM submissions s LEFT JOIN history h ON (h.iswc, h.submission_id) = (s.iswc, s.id) GROUP BY s.id
    UNION ALL
    SELECT format('task %s|%s', id, status) FROM tasks";

/// Part of a finding's wording, and damage that must cause it.
const CONTROLS: [(&str, &str); 4] = [
    (
        "is lost",
        "DELETE FROM label_records WHERE workcode = (SELECT min(workcode) FROM label_records)",
    ),
    (
        "is lost",
        "DELETE FROM submissions WHERE id = (SELECT min(id) FROM submissions)",
    ),
    (
        "should be",
        "UPDATE works SET retired = NOT retired WHERE iswc = (SELECT min(iswc) FROM works)",
    ),
    (
        "no one was told",
        "UPDATE submissions SET workcode = 'OTHER' WHERE id = (SELECT min(id) FROM submissions)",
    ),
];

#[derive(Clone, Default)]
pub struct Facts {
    told: BTreeMap<String, String>,
    pub findings: Vec<String>,
}

impl Facts {
    fn tell(&mut self, subject: String, fact: String) {
        if self.told.insert(subject.clone(), fact).is_some() {
            self.findings.push(format!("{subject} was issued twice"));
        }
    }

    pub fn work(&mut self, iswc: Iswc, parent: Option<Iswc>, is_retired: bool) {
        let parent = parent.map_or("none".into(), |parent| parent.to_string());
        self.tell(
            format!("work {iswc}"),
            format!("parent {parent}, retired {is_retired}, provisional false"),
        );
    }

    pub fn provisional_work(&mut self, iswc: Iswc) {
        let fact = "parent none, retired false, provisional true";
        self.tell(format!("work {iswc}"), fact.into());
    }

    pub fn label_record(&mut self, code: &str, iswc: Iswc, isrc: &str) {
        self.tell(
            format!("label record {code}"),
            format!("on {iswc} with {isrc}"),
        );
    }

    pub fn submission(
        &mut self,
        agency: u16,
        code: &str,
        iswc: Iswc,
        state: &str,
        title: &str,
        updates: u64,
    ) {
        let fact = format!("{state} on {iswc} as {title}, added 1, updated {updates}");
        self.tell(format!("submission {agency} {code}"), fact);
    }

    pub fn task(&mut self, id: u64, status: &str) {
        self.tell(format!("task {id}"), status.into());
    }

    /// First shows, on damage that is rolled back, that the comparison can fail.
    pub fn compare(self, installation: &Installation) -> Result<Vec<String>> {
        for (wording, damage) in CONTROLS {
            let findings = self
                .clone()
                .differences(&installation.sql(&format!("BEGIN; {damage}; {STORED}; ROLLBACK"))?);
            ensure!(
                findings.iter().any(|finding| finding.contains(wording)),
                "the comparison missed this: {damage}"
            );
        }
        Ok(self.differences(&installation.sql(STORED)?))
    }

    fn differences(mut self, rows: &str) -> Vec<String> {
        for (subject, stored) in rows.lines().filter_map(|line| line.split_once('|')) {
            match self.told.remove(subject) {
                Some(told) if told == stored => {}
                Some(told) => self.findings.push(format!(
                    "{subject} should be \"{told}\", and is \"{stored}\""
                )),
                None => self.findings.push(format!(
                    "{subject} is stored, and no one was told: {stored}"
                )),
            }
        }
        self.findings.extend(
            self.told
                .iter()
                .map(|(subject, told)| format!("{subject} is lost: {told}")),
        );
        self.findings
    }
}
