//! Finding the few stored works that a submission could match, at a cost that does not grow with its creators' output.

use std::collections::{BTreeMap, BTreeSet};

use domain::creators::fewest_shared;
use domain::eligibility::without_public_domain;
use domain::ids::Iswc;
use domain::index_keys::{MatchKey, creator_key, creator_term};
use domain::record::{Record, creator_set};
use domain::titles::similarity;

use super::Item;
use crate::Result;
use crate::parties::namesakes;
use crate::store::{Seeds, Unit};

/// How many neighbours are read on each side of a title, in each of its two sort orders.
const WINDOW: i64 = 10;
const NEAR_MISS_SIMILARITY: f64 = 0.7;
pub(super) const POTENTIAL_MATCHES: usize = 10;

pub(crate) type Keyed = (MatchKey, Iswc);

/// Whether a reply will show the works that nearly match. Loading them can cost more than the submission itself.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NearMisses {
    Wanted,
    Ignored,
}

#[derive(Default)]
pub(crate) struct Candidates {
    /// The submission's own keys, then the same titles under other creator sets that could agree with its own.
    probes: Vec<MatchKey>,
    own: usize,
    threshold: f64,
    /// Titles less similar than this are of no interest.
    floor: f64,
    /// Under loose settings, any creator set could agree.
    any_creators: bool,
    /// The best similarity of each work's titles.
    found: BTreeMap<Iswc, f64>,
}

impl Candidates {
    pub fn own_keys(&self) -> impl Iterator<Item = &MatchKey> {
        self.probes.iter().take(self.own)
    }

    fn offer(&mut self, probe: usize, standard: &str, iswc: Iswc) {
        let similarity = similarity(&self.probes[probe].standard, standard);
        if similarity >= self.floor {
            self.found.entry(iswc).and_modify(|best| *best = best.max(similarity)).or_insert(similarity);
        }
    }

    pub fn consider(&mut self, keys: &[Keyed]) {
        for (key, iswc) in keys {
            for probe in 0..self.probes.len() {
                if self.any_creators || self.probes[probe].creators == key.creators {
                    self.offer(probe, &key.standard, *iswc);
                }
            }
        }
    }

    pub fn could_match(&self, iswc: Iswc) -> bool {
        self.found[&iswc] >= self.threshold
    }

    /// Every work that could match and the best near misses, most similar first.
    pub fn shortlist(&self) -> impl Iterator<Item = Iswc> {
        let mut found: Vec<(Iswc, f64)> = self.found.iter().map(|(iswc, similarity)| (*iswc, *similarity)).collect();
        found.sort_by(|one, other| other.1.total_cmp(&one.1));
        // One more than is shown, since the work that it joins may be among them.
        let kept = found.into_iter().enumerate();
        kept.filter(|(rank, (_, similarity))| *rank <= POTENTIAL_MATCHES || *similarity >= self.threshold)
            .map(|(_, (iswc, _))| iswc)
    }
}

type ProbeColumns<'a> = (Vec<i64>, Vec<&'a str>, Vec<&'a str>, Vec<&'a str>, Vec<i64>);

impl Unit<'_> {
    /// Loads each item's candidates, the works that it names, and the submission that has its work code.
    pub(crate) async fn load_candidates(&mut self, items: &mut [&mut Item], near_misses: NearMisses) -> Result<()> {
        for item in items.iter_mut() {
            item.candidates = self.probes(item, near_misses).await?;
        }
        let beyond = self.read_windows(items).await?;
        self.read_beyond_windows(items, beyond).await?;
        let mut seeds = Seeds::default();
        for item in items {
            item.add_seeds(&mut seeds);
            let shortlist: BTreeSet<Iswc> = item.candidates.shortlist().collect();
            item.candidates.found.retain(|iswc, _| shortlist.contains(iswc));
            seeds.iswcs.extend(shortlist);
        }
        self.load(seeds).await
    }

    async fn probes(&mut self, item: &Item, near_misses: NearMisses) -> Result<Candidates> {
        let rules = self.view.rules.clone();
        let (record, matching) = (&item.draft.record, rules.settings.matching(item.source));
        let mut probes = item.keys(&rules.settings).to_vec();
        let retry = without_public_domain(&record.parties, &self.view.directory, self.year());
        let mut others: BTreeSet<i64> = retry.iter().map(|credits| creator_key(credits)).collect();
        let fewest = retry.as_ref().unwrap_or(&record.parties);
        let loose = [&record.parties, fewest].map(|credits| fewest_shared(creator_set(credits).len(), matching));
        let shared = loose.into_iter().flatten().min();
        if let Some(shared) = shared {
            others.extend(self.overlapping_creator_sets(record, shared, matching.search_depth).await?);
        }
        others.remove(&creator_key(&record.parties));
        let own = probes.len();
        for creators in others {
            let room = (matching.search_depth as usize).saturating_sub(probes.len());
            probes.extend(
                probes[..own.min(room)].iter().map(|key| MatchKey { creators, ..key.clone() }).collect::<Vec<_>>(),
            );
        }
        let threshold = matching.least_similarity();
        let floor = if near_misses == NearMisses::Wanted { threshold.min(NEAR_MISS_SIMILARITY) } else { threshold };
        Ok(Candidates { probes, own, threshold, floor, any_creators: shared.is_some(), found: BTreeMap::new() })
    }

    /// The creator sets of works that have at least `shared` of these creators or, with none required, a namesake.
    async fn overlapping_creator_sets(&mut self, record: &Record, shared: usize, depth: i64) -> Result<Vec<i64>> {
        let mut bases: BTreeSet<_> = creator_set(&record.parties).into_iter().map(|(base, _)| base).collect();
        let in_two_roles = creator_set(&record.parties).len() - bases.len();
        if shared == 0 {
            let names = record.parties.iter().filter_map(|credit| self.view.directory.name(credit.name_number));
            let last_names: Vec<String> = names.map(|name| name.last_name.clone()).collect();
            bases.extend(namesakes(&mut self.transaction, &last_names).await?);
        }
        let query = sqlx::query_scalar!(
            r#"SELECT DISTINCT creators AS "creators!"
               FROM (SELECT iswc FROM search_terms WHERE term = ANY($1) GROUP BY iswc HAVING count(*) >= $2 LIMIT $3) shared,
               LATERAL (SELECT unnest(creator_keys) AS creators FROM works WHERE iswc = shared.iswc) keys"#,
            &bases.into_iter().map(creator_term).collect::<Vec<_>>(),
            shared.saturating_sub(in_two_roles) as i64,
            depth
        );
        Ok(query.fetch_all(&mut *self.transaction).await?)
    }

    /// Reads each probe's neighbours, and returns the item, probe and key of whatever could lie beyond them.
    /// Most sets of creators have fewer titles than a window holds, and then one scan reads them all.
    async fn read_windows(&mut self, items: &mut [&mut Item]) -> Result<Vec<(usize, usize, String)>> {
        let mut owners = Vec::new();
        let mut columns: ProbeColumns<'_> = Default::default();
        for (position, item) in items.iter().enumerate() {
            let window = WINDOW.min(self.view.rules.settings.matching(item.source).search_depth);
            for (probe, key) in item.candidates.probes.iter().enumerate() {
                owners.push((position, probe, window));
                columns.extend([(key.creators, key.forward.as_str(), key.backward.as_str(), key.numbers(), window)]);
            }
        }
        let rows = sqlx::query!(
            r#"SELECT probe.number AS "number!", side AS "side!", key AS "key!", standard AS "standard!", iswc AS "iswc!"
               FROM unnest($1::bigint[], $2::text[], $3::text[], $4::text[], $5::bigint[])
                   WITH ORDINALITY AS probe (c, f, b, numbers, size, number),
               LATERAL (SELECT count(*) AS few FROM (SELECT FROM match_keys WHERE creators = c LIMIT size) first) counted,
               LATERAL (
                   SELECT 0 AS side, forward AS key, standard, iswc FROM match_keys
                   WHERE few BETWEEN 1 AND size - 1 AND creators = c
                   UNION ALL SELECT * FROM (
                       (SELECT 0, forward, standard, iswc FROM match_keys
                        WHERE creators = c AND forward >= f ORDER BY forward LIMIT size)
                       UNION ALL (SELECT 1, forward, standard, iswc FROM match_keys
                        WHERE creators = c AND forward < f ORDER BY forward DESC LIMIT size)
                       UNION ALL (SELECT 2, backward, standard, iswc FROM match_keys
                        WHERE creators = c AND backward >= b AND backward < numbers || chr(1114111) ORDER BY backward LIMIT size)
                       UNION ALL (SELECT 3, backward, standard, iswc FROM match_keys
                        WHERE creators = c AND backward < b AND backward >= numbers ORDER BY backward DESC LIMIT size)
                   ) windows WHERE few = size
               ) neighbour"#,
            &columns.0,
            &columns.1 as _,
            &columns.2 as _,
            &columns.3 as _,
            &columns.4
        )
        .fetch_all(&mut *self.transaction)
        .await?;
        let mut beyond = Vec::new();
        for neighbours in rows.chunk_by(|one, other| one.number == other.number) {
            let (position, probe, window) = owners[neighbours[0].number as usize - 1];
            let item = &mut items[position];
            let mut edges = [Vec::new(), Vec::new()];
            for side in neighbours.chunk_by(|one, other| one.side == other.side) {
                let edge = side.get(window as usize - 1);
                edges[side[0].side as usize / 2].extend(edge.map(|row| row.key.as_str()));
            }
            neighbours.iter().for_each(|row| item.candidates.offer(probe, &row.standard, Iswc::from_digits(row.iswc)));
            let similarity = self.view.rules.settings.matching(item.source).similarity;
            let keys = item.candidates.probes[probe].beyond_windows(&edges[0], &edges[1], similarity);
            beyond.extend(keys.into_iter().map(|key| (position, probe, key)));
        }
        Ok(beyond)
    }

    async fn read_beyond_windows(
        &mut self,
        items: &mut [&mut Item],
        wanted: Vec<(usize, usize, String)>,
    ) -> Result<()> {
        if wanted.is_empty() {
            return Ok(());
        }
        let mut columns: (Vec<i64>, Vec<&str>, Vec<i64>) = Default::default();
        columns.extend(wanted.iter().map(|(position, probe, key)| {
            let item = &items[*position];
            let depth = self.view.rules.settings.matching(item.source).search_depth;
            (item.candidates.probes[*probe].creators, key.as_str(), depth)
        }));
        let rows = sqlx::query!(
            r#"SELECT number AS "number!", standard, iswc
               FROM unnest($1::bigint[], $2::text[], $3::bigint[]) WITH ORDINALITY AS probe (c, f, depth, number),
               LATERAL (SELECT standard, iswc FROM match_keys WHERE creators = c AND forward = f LIMIT depth) found"#,
            &columns.0,
            &columns.1 as _,
            &columns.2
        )
        .fetch_all(&mut *self.transaction)
        .await?;
        for row in rows {
            let (position, probe, _) = wanted[row.number as usize - 1];
            items[position].candidates.offer(probe, &row.standard, Iswc::from_digits(row.iswc));
        }
        Ok(())
    }
}
