//! The works that a question's title and creators identify, as opposed to those that only have its
//! words.

use std::collections::BTreeSet;

use domain::api::requests::{Digits, PartyRequest, Title};
use domain::codes::{Role, TitleType};
use domain::ids::{AgencyCode, Iswc};
use domain::limits::QUERY_TERMS;
use domain::matching::TitleMatcher;
use domain::matching::creators::names_every_creator;
use domain::rejection::ErrorCode;
use domain::rules::eligibility::{Eligibility, credits_for};
use domain::rules::validation::Draft;
use domain::search::entries::Rank;
use domain::settings::Source;
use domain::titles::{damage, significant_words, similarity_at_least};
use domain::work::record::Record;
use futures::TryStreamExt;
use itertools::Itertools;

use super::group::Spelling;
use super::question::{Asker, Creator, Question};
use super::walk::Requirement;
use crate::Result;
use crate::store::{Reader, Seeds, View};
use crate::works::submissions::{Item, NearMisses};

/// Creators with up to this many works have all their titles compared.
const FEW_WORKS: usize = 200;

fn only(works: Vec<Iswc>) -> Result<Option<Iswc>> {
    if works.len() > 1 {
        Err(ErrorCode::ManyMatches.into())
    } else {
        Ok(works.first().copied())
    }
}

fn require_title_and_creator(question: &Question<'_>) -> Result<()> {
    if question.titles.is_empty() {
        return Err(ErrorCode::TitleRequired.at("titles").into());
    }
    if let Some(how) = question.titles.iter().find_map(|(title, _)| damage(title)) {
        return Err(ErrorCode::TitleRequired.at("titles").because(how).into());
    }
    if question.creators.is_empty() {
        return Err(ErrorCode::PartyRequired.at("interestedParties").into());
    }
    Ok(())
}

impl Reader {
    /// An agency's query for one ISWC, which must match as a submission would.
    pub(super) async fn only_match(&mut self, question: &Question<'_>) -> Result<Option<Iswc>> {
        require_title_and_creator(question)?;
        only(self.matching_works(question).await?)
    }

    /// A third party's search: the title must match, and the list of creators must be complete.
    pub(super) async fn only_complete_work(
        &mut self,
        question: &Question<'_>,
    ) -> Result<Option<Iswc>> {
        require_title_and_creator(question)?;
        let creators = self.required_creators(question, Spelling::Exact).await?;
        let candidates = match self.few_works_of(&creators).await? {
            Some(works) => works,
            None => self.works_with_half_of_a_title(question, &creators).await?,
        };
        only(self.complete_works(question, &candidates).await?)
    }

    /// What a list of results starts with.
    pub(super) async fn would_match(
        &mut self,
        question: &Question<'_>,
        creators: &[Requirement],
        first_hits: &[Iswc],
    ) -> Result<Vec<Iswc>> {
        let mut works = self.matching_works(question).await?;
        let own_works = self.few_works_of(creators).await?;
        works.extend(
            self.complete_works(question, own_works.as_deref().unwrap_or(first_hits))
                .await?,
        );
        if question.asker == Asker::Public {
            let shown = self.works_among(&works, creators).await?;
            works.retain(|iswc| shown.contains(iswc));
        }
        Ok(works)
    }

    /// The tops of the chains that a submission of this title and these creators would match, best
    /// first.
    async fn matching_works(&mut self, question: &Question<'_>) -> Result<Vec<Iswc>> {
        self.clear();
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;
        let Some(item) = as_submission(question, &self.view) else {
            return Ok(Vec::new());
        };
        let mut items = [Ok(item)];
        self.view
            .load_candidates(&mut self.connection, &mut items, NearMisses::Ignored)
            .await?;
        let [item] = items;
        Ok(self
            .view
            .rank(&item?, None)
            .iter()
            .map(|found| self.view.catalogue.top(found.iswc))
            .collect())
    }

    /// All the works of these creators, if they are few.
    async fn few_works_of(&mut self, creators: &[Requirement]) -> Result<Option<Vec<Iswc>>> {
        let works = self.works_with(creators.to_vec(), FEW_WORKS + 1).await?;
        Ok((works.len() <= FEW_WORKS).then(|| works.into_iter().map(Rank::iswc).collect()))
    }

    /// A title that matches may differ in a word, which leaves all the words of one of its halves.
    async fn works_with_half_of_a_title(
        &mut self,
        question: &Question<'_>,
        creators: &[Requirement],
    ) -> Result<Vec<Iswc>> {
        let mut works = BTreeSet::new();
        for (title, _) in &question.titles {
            let words = significant_words(title);
            let (start, end) = words.split_at(words.len() / 2);
            // Slips, or a space in the middle, can change both halves.
            let whole = if words.len() <= QUERY_TERMS {
                &words[..]
            } else {
                &[]
            };
            for (part, spelling) in [
                (start, Spelling::Exact),
                (end, Spelling::Exact),
                (whole, Spelling::WithTypos),
            ] {
                let found = self
                    .works_titled(part, creators, spelling, usize::MAX)
                    .await?;
                works.extend(found.into_iter().map(Rank::iswc));
            }
        }
        Ok(works.into_iter().collect())
    }

    /// The tops of the candidates that have a matching title and just these creators, in whatever
    /// roles. Equal titles come first, and then the oldest works.
    async fn complete_works(
        &mut self,
        question: &Question<'_>,
        candidates: &[Iswc],
    ) -> Result<Vec<Iswc>> {
        let candidates = self.with_a_similar_title(question, candidates).await?;
        if candidates.is_empty() {
            return Ok(Vec::new());
        }
        self.load(Seeds::iswcs(candidates.iter().copied())).await?;
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;

        let View {
            catalogue,
            directory,
            rules,
            ..
        } = &self.view;
        let named = Vec::from_iter(question.creators.iter().map(|creator| match creator {
            Creator::Number(number, _) => (Some(*number), None),
            Creator::Name(name) => (None, Some(name.as_str())),
        }));
        let titles = TitleMatcher::new(
            question.titles.iter().copied(),
            &rules.settings,
            Source::Search,
        );
        let mut ranked = Vec::new();
        for work in candidates
            .into_iter()
            .filter_map(|iswc| catalogue.preferred(iswc))
        {
            let records = work.distinct_holders().map(|holder| &holder.record);
            let complete =
                records.filter(|record| names_every_creator(&named, &record.parties, directory));
            let matches = complete.filter_map(|record| titles.best(record.titles()));
            ranked.extend(
                matches.map(|found| (!found.exact, work.created_at, catalogue.top(work.iswc))),
            );
        }
        ranked.sort_unstable();
        Ok(ranked.into_iter().map(|(_, _, top)| top).unique().collect())
    }

    /// Reads only titles, which is much cheaper than loading the works.
    async fn with_a_similar_title(
        &mut self,
        question: &Question<'_>,
        works: &[Iswc],
    ) -> Result<BTreeSet<Iswc>> {
        let settings = &self.view.rules.settings;
        let matching = settings.matching(Source::Search);
        let standard = |title: &str| settings.titles.standardize(title, &matching.ignored_words);
        let wanted: Vec<_> = question
            .titles
            .iter()
            .map(|(title, _)| standard(title))
            .collect();
        let query = sqlx::query!(
            r#"SELECT DISTINCT iswc, json_array_elements_text(titles) AS "title!" FROM submissions
               WHERE iswc = ANY($1) AND eligible AND state = 'live'"#,
            &Vec::from_iter(works.iter().map(|iswc| iswc.digits()))
        );
        let (mut rows, mut similar) = (query.fetch(&mut *self.connection), BTreeSet::new());
        while let Some(row) = rows.try_next().await? {
            let title = standard(&row.title);
            let floor = matching.least_similarity();
            if wanted
                .iter()
                .any(|wanted| similarity_at_least(wanted.text(), title.text(), floor).is_some())
            {
                similar.insert(Iswc::from_digits(row.iswc));
            }
        }
        Ok(similar)
    }
}

/// `None` unless every creator is a valid name number. One without a role is taken for a composer
/// or author.
fn as_submission(question: &Question<'_>, view: &View) -> Option<Item> {
    let party = |creator: &Creator| match creator {
        Creator::Number(number, role) => Some(PartyRequest {
            name_number: Some(Digits::of(number)),
            role: role.unwrap_or(Role::ComposerAuthor),
        }),
        Creator::Name(_) => None,
    };
    let parties: Vec<PartyRequest> = question.creators.iter().map(party).collect::<Option<_>>()?;
    let agency = AgencyCode::REGISTRY;
    let credits = credits_for(agency, &parties, &view.directory, &view.rules.settings).ok()?;
    let ((original, _), others) = question.titles.split_first()?;
    let other = |(title, kind): &(&str, TitleType)| Title::new(*title, *kind);
    let record = Record::bare(
        agency,
        (*original).into(),
        others.iter().map(other).collect(),
        credits,
    );
    let draft = Draft {
        agency,
        workcode: String::new(),
        iswc: None,
        preferred_iswc: None,
        expected_version: None,
        record,
    };
    Some(Item::new(draft, Eligibility::NotEligible, Source::Search))
}
