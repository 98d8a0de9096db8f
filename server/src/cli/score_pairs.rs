//! Measuring the duplicate finder's scorer on pairs that someone has labelled.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use domain::titles::resemblance::{Profile, resemblance};
use exchange::table::Table;
use exchange::text::{Lines, decode};
use serde::Deserialize;

use super::open;
use crate::runtime::console::print;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Record {
    id: String,
    title: String,
    #[serde(default)]
    other_titles: Vec<OtherTitle>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum OtherTitle {
    Bare(String),
    Typed { title: String },
}

/// One composer's records in two catalogues, and the labelled pairs between them.
#[derive(Default)]
struct Group {
    sides: [BTreeMap<String, Profile>; 2],
    pairs: Vec<([String; 2], bool)>,
}

fn read_records(path: &Path) -> Result<HashMap<String, Vec<String>>> {
    let mut records = HashMap::new();
    for line in Lines::new(decode(open(path)?)?) {
        let (number, text) = line?;
        if !text.trim().is_empty() {
            let record: Record = exchange::json::decode(&text)
                .map_err(|error| anyhow!("line {number}: {}: {}", error.path, error.cause))?;
            let others = record
                .other_titles
                .into_iter()
                .map(|(OtherTitle::Bare(title) | OtherTitle::Typed { title })| title);
            records.insert(
                record.id,
                [record.title].into_iter().chain(others).collect(),
            );
        }
    }
    Ok(records)
}

fn read_groups(path: &Path, records: &HashMap<String, Vec<String>>) -> Result<Vec<Group>> {
    let mut groups: BTreeMap<(String, String), Group> = BTreeMap::new();
    for row in Table::open(open(path)?, &["left_title", "right_title", "same"])? {
        let row = row?;
        let is_same = match row.get("same").to_lowercase().as_str() {
            "1" | "1.0" | "true" | "yes" => true,
            "0" | "0.0" | "false" | "no" => false,
            other => bail!("line {}: same is {other:?}, not 1 or 0", row.line()),
        };
        let group = groups
            .entry((row.get("set").into(), row.get("composer").into()))
            .or_default();
        let ids = [(0, "left_id", "left_title"), (1, "right_id", "right_title")].map(
            |(side, id, title)| {
                let id = Some(row.get(id))
                    .filter(|id| !id.is_empty())
                    .unwrap_or(row.get(title));
                let known = records
                    .get(id)
                    .map(|titles| Profile::of(titles.iter().map(String::as_str)));
                group.sides[side].insert(
                    id.into(),
                    known.unwrap_or_else(|| Profile::of([row.get(title)])),
                );
                id.to_owned()
            },
        );
        group.pairs.push((ids, is_same));
    }
    Ok(groups.into_values().collect())
}

pub fn run(pairs: &Path, records: Option<&Path>) -> Result<()> {
    let records = records.map(read_records).transpose()?.unwrap_or_default();
    let (mut partner_first, mut same_suggested, mut others_suggested) =
        (Vec::new(), Vec::new(), Vec::new());
    for Group {
        sides: [lefts, rights],
        pairs,
    } in read_groups(pairs, &records)?
    {
        for ([left, right], is_same) in &pairs {
            let compare = |other| resemblance(&lefts[left], other);
            let own = compare(&rights[right]);
            if *is_same {
                // A tie counts against the scorer.
                partner_first.push(
                    rights
                        .iter()
                        .all(|(id, other)| id == right || compare(other).score < own.score),
                );
                same_suggested.push(own.is_suggested());
            } else {
                others_suggested.push(own.is_suggested());
            }
        }
    }
    let figures = [
        ("True partner ranked first", partner_first),
        ("True pairs suggested", same_suggested),
        ("Other pairs suggested", others_suggested),
    ];
    figures.iter().try_for_each(|(name, results)| {
        let count = results.iter().filter(|result| **result).count();
        print(format!(
            "{name}: {count} of {} ({:.1}%)",
            results.len(),
            100.0 * count as f64 / results.len().max(1) as f64
        ))
    })
}
