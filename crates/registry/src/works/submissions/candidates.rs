//! Finding the few stored works that a submission could match, at a cost that does not grow with
//! its creators' output.

use std::collections::{BTreeMap, BTreeSet};

use domain::ids::{BaseNumber, Iswc};
use domain::matching::creators::fewest_shared;
use domain::matching::keys::{MatchKey, creator_key};
use domain::matching::near_misses::Likeness;
use domain::rules::eligibility::without_public_domain;
use domain::titles::resemblance::{Lookup, may_resemble};
use domain::titles::similarity_at_least;
use domain::work::record::{Record, creator_set};
use sqlx::PgConnection;

use super::neighbours::{Probe, neighbours};
use super::{Item, near_misses};
use crate::reference::parties::namesakes;
use crate::store::{Seeds, View};
use crate::{Error, ItemResult, Result};

const NEAR_MISS_SIMILARITY: f64 = 0.7;
/// A longer title, unless it is the original, is too dear to compare for a near miss.
const NEAR_MISS_TITLE_BYTES: usize = 200;
/// Each can bring forty titles.
const PROBES_AT_A_TIME: usize = 200;
pub(super) const POTENTIAL_MATCHES: usize = 10;
/// More than are shown, since the judgement turns some down.
const RESEMBLING_JUDGED: usize = 3 * POTENTIAL_MATCHES;

pub(crate) type Keyed = (MatchKey, Iswc);

/// Whether a reply will show the works that nearly match. Loading them can cost more than the
/// submission itself.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NearMisses {
    Wanted,
    Ignored,
}

#[derive(Default)]
pub(crate) struct Candidates {
    /// A key for each of the submission's titles, the original first.
    pub own_keys: Vec<MatchKey>,
    /// Its own set of creators, and the others that could agree with it.
    creator_sets: BTreeSet<i64>,
    /// Under loose settings, any creator set could agree.
    any_creators: bool,
    threshold: f64,
    /// Titles less similar than this are of no interest.
    floor: f64,
    /// The best similarity of each work's titles.
    found: BTreeMap<Iswc, f64>,
    /// The submission as the judgement of near misses reads it, if they are wanted.
    pub likeness: Option<Likeness>,
    pub lookups: Vec<(i64, Lookup)>,
    /// The works that may be near misses, each with the share of a key that it has.
    resembling: BTreeMap<Iswc, f64>,
}

impl Candidates {
    /// Compares one of our own titles with a title of this work.
    fn offer(&mut self, own_title: usize, standard: &str, iswc: Iswc) {
        let own = &self.own_keys[own_title].standard;
        let floor = if own_title == 0 || own.len() <= NEAR_MISS_TITLE_BYTES {
            self.floor
        } else {
            self.threshold
        };
        if let Some(similarity) = similarity_at_least(own, standard, floor) {
            self.found
                .entry(iswc)
                .and_modify(|best| *best = best.max(similarity))
                .or_insert(similarity);
        } else if floor < self.threshold && may_resemble(own, standard) {
            let share = own.len().min(standard.len()) as f64 / own.len().max(standard.len()) as f64;
            self.resembling.entry(iswc).or_insert(share);
        }
    }

    /// Takes a work that one of our lookups found under this sound.
    pub fn offer_resembling(&mut self, lookup: usize, sound: &str, iswc: Iswc) {
        let (key, _) = self.lookups[lookup].1.range();
        let share = key.len() as f64 / sound.len().max(key.len()) as f64;
        let best = self.resembling.entry(iswc).or_default();
        *best = best.max(share);
    }

    /// All the keys that the submission adds to the index.
    pub fn into_keys(self) -> impl Iterator<Item = MatchKey> {
        let for_near_misses = self
            .likeness
            .into_iter()
            .flat_map(|likeness| likeness.keys());
        self.own_keys.into_iter().chain(for_near_misses)
    }

    /// Adds candidates from keys that are not in the stored index yet.
    pub fn consider(&mut self, keys: &[Keyed]) {
        for (key, iswc) in keys {
            if key.is_for_near_misses() {
                let finds = |(creators, lookup): &(i64, Lookup)| {
                    *creators == key.creators && lookup.finds(&key.forward, &key.backward)
                };
                if let Some(lookup) = self.lookups.iter().position(finds) {
                    self.offer_resembling(lookup, &key.forward, *iswc);
                }
            } else if self.any_creators || self.creator_sets.contains(&key.creators) {
                (0..self.own_keys.len())
                    .for_each(|own_title| self.offer(own_title, &key.standard, *iswc));
            }
        }
    }

    pub fn could_match(&self, iswc: Iswc) -> bool {
        self.found
            .get(&iswc)
            .is_some_and(|similarity| *similarity >= self.threshold)
    }

    /// Every work that could match and the best near misses, most similar first.
    pub fn shortlist(&self) -> impl Iterator<Item = Iswc> {
        let mut found: Vec<(Iswc, f64)> = self
            .found
            .iter()
            .map(|(iswc, similarity)| (*iswc, *similarity))
            .collect();
        found.sort_by(|one, other| other.1.total_cmp(&one.1));
        // One more than is shown, since the work that it joins may be among them.
        let kept = found.into_iter().enumerate();
        kept.filter(|(rank, (_, similarity))| {
            *rank <= POTENTIAL_MATCHES || *similarity >= self.threshold
        })
        .map(|(_, (iswc, _))| iswc)
    }

    /// The closest of the works that only the judgement of near misses needs.
    pub fn closest_resembling(&self) -> impl Iterator<Item = Iswc> {
        let mut works = Vec::from_iter(&self.resembling);
        works.sort_by(|one, other| other.1.total_cmp(one.1));
        works
            .into_iter()
            .take(RESEMBLING_JUDGED)
            .map(|(iswc, _)| *iswc)
    }
}

/// One title of one item, under one set of creators.
struct Wanted {
    item: usize,
    title: usize,
    creators: i64,
}

impl View {
    /// Loads each valid item's candidates, the works that it names, and the submission that has its
    /// work code. An item with too many candidates to compare is refused in place.
    pub(crate) async fn load_candidates(
        &mut self,
        connection: &mut PgConnection,
        items: &mut [ItemResult<Item>],
        near_misses: NearMisses,
    ) -> Result<()> {
        for slot in items.iter_mut() {
            let Ok(item) = slot else { continue };
            match self.where_to_look(connection, item, near_misses).await {
                Ok(candidates) => item.candidates = candidates,
                Err(error) => *slot = Err(error.into_rejection()?.into()),
            }
        }
        let mut items: Vec<&mut Item> = items.iter_mut().flatten().collect();
        let mut wanted = Vec::new();
        for item in 0..items.len() {
            let mut creator_sets =
                Vec::from_iter(items[item].candidates.creator_sets.iter().copied());
            if let Some(rehearsal) = self.rehearsal {
                creator_sets.extend(
                    creator_sets
                        .clone()
                        .into_iter()
                        .map(|set| rehearsal.creators_key(set)),
                );
            }
            for creators in creator_sets {
                wanted.extend(
                    (0..items[item].candidates.own_keys.len()).map(|title| Wanted {
                        item,
                        title,
                        creators,
                    }),
                );
                if wanted.len() >= PROBES_AT_A_TIME {
                    self.offer_neighbours(connection, &mut items, &std::mem::take(&mut wanted))
                        .await?;
                }
            }
        }
        self.offer_neighbours(connection, &mut items, &wanted)
            .await?;
        near_misses::look_up(connection, &mut items).await?;
        let mut seeds = Seeds::default();
        for item in items {
            item.add_seeds(&mut seeds);
            let shortlist: BTreeSet<Iswc> = item.candidates.shortlist().collect();
            item.candidates
                .found
                .retain(|iswc, _| shortlist.contains(iswc));
            seeds.iswcs.extend(shortlist);
            let closest: BTreeSet<Iswc> = item.candidates.closest_resembling().collect();
            item.candidates
                .resembling
                .retain(|iswc, _| closest.contains(iswc));
            seeds.iswcs.extend(closest);
        }
        self.load(connection, seeds).await
    }

    async fn offer_neighbours(
        &self,
        connection: &mut PgConnection,
        items: &mut [&mut Item],
        wanted: &[Wanted],
    ) -> Result<()> {
        for wanted in wanted.chunks(PROBES_AT_A_TIME) {
            let probe = |wanted: &Wanted| Probe {
                creators: wanted.creators,
                title: &items[wanted.item].candidates.own_keys[wanted.title],
                similarity: self
                    .rules
                    .settings
                    .matching(items[wanted.item].source)
                    .similarity,
            };
            let probes: Vec<Probe<'_>> = wanted.iter().map(probe).collect();
            for neighbour in neighbours(connection, &probes).await? {
                let Wanted { item, title, .. } = wanted[neighbour.probe];
                items[item]
                    .candidates
                    .offer(title, &neighbour.standard, neighbour.iswc);
            }
        }
        Ok(())
    }

    /// The titles and sets of creators under which to look, with nothing found yet.
    async fn where_to_look(
        &self,
        connection: &mut PgConnection,
        item: &Item,
        near_misses: NearMisses,
    ) -> Result<Candidates> {
        let record = &item.draft.record;
        let matching = self.rules.settings.matching(item.source);
        let second_try = without_public_domain(&record.parties, &self.directory, self.year());
        let credit_lists = || [&record.parties].into_iter().chain(&second_try);
        let mut creator_sets: BTreeSet<i64> =
            credit_lists().map(|credits| creator_key(credits)).collect();
        let shared = credit_lists()
            .filter_map(|credits| fewest_shared(creator_set(credits).len(), matching))
            .min();
        if let Some(shared) = shared {
            creator_sets.extend(
                self.overlapping_creator_sets(connection, record, shared, matching.search_depth)
                    .await?,
            );
        }
        let threshold = matching.least_similarity();
        let likeness = (near_misses == NearMisses::Wanted).then(|| Likeness::of_record(record));
        Ok(Candidates {
            lookups: likeness.iter().flat_map(Likeness::lookups).collect(),
            likeness,
            resembling: BTreeMap::new(),
            own_keys: item.keys(&self.rules.settings).to_vec(),
            creator_sets,
            any_creators: shared.is_some(),
            threshold,
            floor: if near_misses == NearMisses::Wanted {
                threshold.min(NEAR_MISS_SIMILARITY)
            } else {
                threshold
            },
            found: BTreeMap::new(),
        })
    }

    /// The creator sets of works that have at least `shared` of these creators or, with none
    /// required, a namesake. More than `most` are refused, since leaving some out could give one
    /// work a second ISWC.
    async fn overlapping_creator_sets(
        &self,
        connection: &mut PgConnection,
        record: &Record,
        shared: usize,
        most: i64,
    ) -> Result<Vec<i64>> {
        let mut bases: BTreeSet<_> = creator_set(&record.parties)
            .into_iter()
            .map(|(base, _)| base)
            .collect();
        let in_two_roles = creator_set(&record.parties).len() - bases.len();
        if shared == 0 {
            for name in record
                .parties
                .iter()
                .filter_map(|credit| self.directory.name(credit.name_number))
            {
                bases.extend(namesakes(connection, &name.last_name).await?);
            }
        }
        let creators: Vec<i64> = bases.into_iter().map(BaseNumber::digits).collect();
        // A party in two roles counts twice towards `shared`, but only once in the index.
        let fewest_creators = shared.saturating_sub(in_two_roles) as i64;
        let query = sqlx::query_scalar!(
            r#"WITH overlapping_works AS (
                   SELECT iswc
                   FROM unnest($1::bigint[]) AS creator, works_of_creator(creator) AS iswc
                   GROUP BY iswc
                   HAVING count(*) >= $2
               )
               SELECT DISTINCT creator_set AS "creator_set!"
               FROM overlapping_works
               CROSS JOIN LATERAL (
                   SELECT unnest(creator_keys) AS creator_set
                   FROM works
                   WHERE works.iswc = overlapping_works.iswc
               ) AS sets_of_the_work
               LIMIT $3"#,
            &creators,
            fewest_creators,
            most + 1
        );
        let sets = query.fetch_all(connection).await?;
        if sets.len() as i64 > most {
            let message = format!(
                "Over {most} lists of creators could match these, which is the limit WorkSearchDepth"
            );
            return Err(Error::invalid("interestedParties", message));
        }
        Ok(sets)
    }
}
