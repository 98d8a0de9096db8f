//! Comparing a submission with stored works, and ranking those that match.

mod cores;
pub mod creators;
pub mod keys;
pub mod near_misses;
pub mod slips;

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use self::creators::agreement;
use crate::codes::TitleType;
use crate::ids::Iswc;
use crate::rejection::{ErrorCode, Rejection};
use crate::rules::eligibility::without_public_domain;
use crate::settings::{MatchingRules, Settings, Source};
use crate::titles::{StandardTitle, Verdict, compare};
use crate::work::Work;
use crate::work::catalogue::Catalogue;
use crate::work::parties::Directory;
use crate::work::record::{Credit, Record};

/// Which titles of a submission and a work matched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TitleMatch {
    pub submitted_title: String,
    pub matched_title: String,
    /// Whether the two are equal once standardized.
    pub exact: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Match {
    /// The work that matched, which may have been merged into another.
    pub iswc: Iswc,
    pub titles: TitleMatch,
    /// Whether it matched only once the public-domain creators were left out.
    pub without_public_domain: bool,
    #[serde(skip)]
    score: f64,
    #[serde(skip)]
    all_parties_agree: bool,
}

struct ComparedTitle<'a> {
    sent: &'a str,
    kind: TitleType,
    standard: StandardTitle,
}

/// Compares one set of titles with others, under one source's rules.
pub struct TitleMatcher<'a> {
    settings: &'a Settings,
    rules: &'a MatchingRules,
    titles: Vec<ComparedTitle<'a>>,
}

impl<'a> TitleMatcher<'a> {
    /// The original title comes first.
    pub fn new(
        titles: impl Iterator<Item = (&'a str, TitleType)>,
        settings: &'a Settings,
        source: Source,
    ) -> Self {
        let mut matcher = Self {
            settings,
            rules: settings.matching(source),
            titles: Vec::new(),
        };
        matcher.titles = matcher.standardize(titles);
        matcher
    }

    fn standardize<'t>(
        &self,
        titles: impl Iterator<Item = (&'t str, TitleType)>,
    ) -> Vec<ComparedTitle<'t>> {
        let standard = |title| {
            self.settings
                .titles
                .standardize(title, &self.rules.ignored_words)
        };
        titles
            .map(|(sent, kind)| ComparedTitle {
                sent,
                kind,
                standard: standard(sent),
            })
            .collect()
    }

    /// Whether our original title and this one are from two different films.
    fn is_from_another_film(&self, title: &str) -> bool {
        let ours = self.titles.first().map(|original| &original.standard);
        ours.is_some_and(|ours| {
            let rules = &self.settings.titles;
            ours.names_a_film()
                && ours.films_conflict(&rules.standardize(title, &self.rules.ignored_words))
        })
    }

    /// The best pair of titles that match. Unless `OtherTitlesMayMatch` is on, one of them must be
    /// an original title.
    pub fn best<'t>(
        &self,
        titles: impl Iterator<Item = (&'t str, TitleType)>,
    ) -> Option<TitleMatch> {
        let theirs = self.standardize(titles);
        let rules = self.rules;
        if rules.details_must_match
            && self
                .titles
                .first()?
                .standard
                .numbers_conflict(&theirs.first()?.standard)
        {
            return None;
        }
        if self.is_from_another_film(theirs.first()?.sent) {
            return None;
        }
        let may_be_fuzzy =
            |kind| rules.fuzzy_title_types.is_empty() || rules.fuzzy_title_types.contains(&kind);
        let mut best = None;
        for (one, other) in self
            .titles
            .iter()
            .flat_map(|one| theirs.iter().map(move |other| (one, other)))
        {
            let has_original = one.kind == TitleType::Original || other.kind == TitleType::Original;
            if !has_original && !rules.other_titles_may_match {
                continue;
            }
            let found = |exact| TitleMatch {
                submitted_title: one.sent.into(),
                matched_title: other.sent.into(),
                exact,
            };
            match compare(
                &one.standard,
                &other.standard,
                rules.similarity,
                rules.details_must_match,
            ) {
                Verdict::Exact => return Some(found(true)),
                Verdict::Similar(_)
                    if best.is_none() && may_be_fuzzy(one.kind) && may_be_fuzzy(other.kind) =>
                {
                    best = Some(found(false));
                }
                _ => {}
            }
        }
        best
    }
}

/// Whether two records have one title, letter for letter or as matching sees it.
pub fn share_a_title(one: &Record, other: &Record, settings: &Settings, source: Source) -> bool {
    one.titles()
        .any(|(title, _)| other.titles().any(|(same, _)| same == title))
        || TitleMatcher::new(one.titles(), settings, source)
            .best(other.titles())
            .is_some()
}

/// Compares one record with the eligible submissions of works.
pub struct Matcher<'a> {
    record: &'a Record,
    titles: TitleMatcher<'a>,
    directory: &'a Directory,
    retry_credits: Option<Vec<Credit>>,
    by_number_only: bool,
    sees_provisional: bool,
}

impl<'a> Matcher<'a> {
    pub fn new(
        record: &'a Record,
        settings: &'a Settings,
        source: Source,
        directory: &'a Directory,
        year: i32,
    ) -> Self {
        Self {
            record,
            titles: TitleMatcher::new(record.titles(), settings, source),
            directory,
            retry_credits: without_public_domain(&record.parties, directory, year),
            by_number_only: false,
            sees_provisional: false,
        }
    }

    /// Never lets a last name stand in for a base number.
    pub fn by_number_only(self) -> Self {
        Self {
            by_number_only: true,
            ..self
        }
    }

    /// Also matches a provisional work, where no preferred one matches.
    pub fn seeing_provisional(self, sees_provisional: bool) -> Self {
        Self {
            sees_provisional,
            ..self
        }
    }

    fn matches_in(
        &self,
        work: &Work,
        credits: &[Credit],
        without_public_domain: bool,
    ) -> Vec<Match> {
        let rules = self.titles.rules;
        // A submission that names no film must not bridge the songs of two films.
        if self.titles.is_from_another_film(&work.core.original_title) {
            return Vec::new();
        }
        let compared = work.compared_records().filter_map(|(record, sent_for)| {
            if rules.work_type_must_match
                && record.derived_work_type != self.record.derived_work_type
            {
                return None;
            }
            let parties = agreement(credits, &record.parties, self.directory, rules)?;
            if self.by_number_only && parties.share_by_number < 1.0 {
                return None;
            }
            let titles = self.titles.best(record.titles())?;
            Some(Match {
                iswc: sent_for,
                score: if titles.exact { 100.0 } else { 90.0 } + 10.0 * parties.share_by_number,
                all_parties_agree: parties.complete,
                titles,
                without_public_domain,
            })
        });
        compared.collect()
    }

    /// Whether the two records alone would be one work.
    pub fn matches_record(&self, other: &Record) -> bool {
        let agrees = |credits| {
            agreement(credits, &other.parties, self.directory, self.titles.rules).is_some()
        };
        let credit_lists = || {
            self.retry_credits
                .iter()
                .chain([&self.record.parties])
                .map(Vec::as_slice)
        };
        credit_lists().any(agrees) && self.titles.best(other.titles()).is_some()
    }

    /// The best match under each top of a merge chain: best first, and the oldest on a tie.
    pub fn rank(&self, catalogue: &Catalogue, works: &[&Work]) -> Vec<Match> {
        let (provisional, preferred): (Vec<&Work>, Vec<&Work>) = works
            .iter()
            .partition(|work| catalogue[catalogue.top(work.iswc)].provisional);
        let found = self.rank_equals(catalogue, &preferred);
        if found.is_empty() && self.sees_provisional {
            return self.rank_equals(catalogue, &provisional);
        }
        found
    }

    /// These works are all preferred, or all provisional.
    fn rank_equals(&self, catalogue: &Catalogue, works: &[&Work]) -> Vec<Match> {
        let attempt = |credits: &[Credit], is_retry| {
            let mut found: Vec<Match> = works
                .iter()
                .flat_map(|work| self.matches_in(work, credits, is_retry))
                .collect();
            let has_complete = found.iter().any(|found| found.all_parties_agree);
            found.retain(|found| found.all_parties_agree || !has_complete);
            let age = |found: &Match| (catalogue[found.iswc].created_at, found.iswc);
            found.sort_by(|one, other| {
                other
                    .score
                    .total_cmp(&one.score)
                    .then(age(one).cmp(&age(other)))
            });
            let mut tops = HashSet::new();
            found.retain(|found| tops.insert(catalogue.top(found.iswc)));
            // Agreeing in only some creators is a match only when no other work does the same.
            (has_complete || found.len() == 1).then_some(found)
        };
        let retry = || attempt(self.retry_credits.as_ref()?, true);
        attempt(&self.record.parties, false)
            .or_else(retry)
            .unwrap_or_default()
    }

    /// A record that names its work must match something in that work's merge tree (PV/04).
    pub fn require_match(&self, catalogue: &Catalogue, iswc: Iswc) -> Result<Match, Rejection> {
        let tree: Vec<&Work> = catalogue.tree(catalogue.top(iswc)).collect();
        if let Some(found) = self.rank(catalogue, &tree).into_iter().next() {
            return Ok(found);
        }
        if catalogue[catalogue.top(iswc)].provisional && !self.sees_provisional {
            let detail =
                format!("{iswc} is provisional, and only an eligible agency can register it");
            return Err(ErrorCode::PreferredIswcUnknown
                .at("preferredIswc")
                .because(detail));
        }
        let agrees = |credits: &Vec<Credit>| {
            let mut records = tree.iter().flat_map(|work| work.compared_records());
            records.any(|(record, _)| {
                agreement(credits, &record.parties, self.directory, self.titles.rules).is_some()
            })
        };
        let rejection = match self
            .retry_credits
            .iter()
            .chain([&self.record.parties])
            .any(agrees)
        {
            true => ErrorCode::TitlesDiffer.at("originalTitle"),
            false => ErrorCode::CreatorsDiffer.at("interestedParties"),
        };
        Err(rejection.because(format!(
            "{iswc} is {:?}",
            catalogue[iswc].core.original_title
        )))
    }
}
