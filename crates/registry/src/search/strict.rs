//! The third parties' search: the title must match, and the list of creators must be complete.

use std::collections::BTreeSet;

use domain::codes::TitleType;
use domain::creators::names_every_creator;
use domain::ids::Iswc;
use domain::matching::TitleMatcher;
use domain::rejection::ErrorCode;
use domain::requests::{PartyQuery, WorkQuery};
use domain::settings::Source;
use domain::titles::similarity;
use domain::validation::filled;
use domain::work::Work;

use super::words::{Spelling, check_query, name_number_of};
use crate::Result;
use crate::store::{Reader, Seeds};

impl Reader {
    /// The top of the one merge chain that fits.
    pub(super) async fn identify(&mut self, query: &WorkQuery) -> Result<Option<Iswc>> {
        check_query(query)?;
        let is_original = |kind: Option<TitleType>| kind.is_none_or(|kind| kind == TitleType::Original);
        let mut titles: Vec<_> = query.titles.iter().filter(|title| filled(Some(&title.title)).is_some()).collect();
        titles.sort_by_key(|title| !is_original(title.kind));
        let titles = titles.iter().map(|title| (title.title.as_str(), title.kind.unwrap_or(TitleType::Original)));
        let titles: Vec<(&str, TitleType)> = titles.collect();
        let creators = query.interested_parties.iter().filter(|party| {
            party
                .role
                .is_none_or(|role| self.view.rules.settings.roll_up.of(role).is_some_and(|role| role.is_creator()))
        });
        let creators: Vec<PartyQuery> = creators.cloned().collect();
        if titles.is_empty() {
            return Err(ErrorCode::TitleRequired.at("titles").into());
        }
        let candidates = self.candidates(&titles, &creators).await?;
        self.load(Seeds::iswcs(candidates.iter().copied())).await?;
        let named = creators.iter().map(|party| {
            Ok((name_number_of(party)?, filled(party.last_name.as_deref()).or(filled(party.name.as_deref()))))
        });
        let named = named.collect::<Result<Vec<_>>>()?;
        self.view.load_names(&mut self.connection, named.iter().filter_map(|(number, _)| *number).collect()).await?;

        let (catalogue, directory) = (&self.view.catalogue, &self.view.directory);
        let matcher = TitleMatcher::new(titles.into_iter(), &self.view.rules.settings, Source::Search);
        let fits = |work: &&Work| {
            work.holders().any(|holder| {
                names_every_creator(&named, &holder.record.parties, directory)
                    && matcher.best(holder.record.titles()).is_some()
            })
        };
        let works = candidates.into_iter().filter_map(|iswc| catalogue.preferred(iswc)).filter(fits);
        let mut tops: BTreeSet<Iswc> = works.map(|work| catalogue.top(work.iswc)).collect();
        if tops.len() > 1 { Err(ErrorCode::ManyMatches.into()) } else { Ok(tops.pop_first()) }
    }

    /// The works of these creators that have a similar title.
    async fn candidates(&mut self, titles: &[(&str, TitleType)], creators: &[PartyQuery]) -> Result<BTreeSet<Iswc>> {
        let groups = self.creator_groups(creators, Spelling::Exact).await?;
        if groups.is_empty() {
            return Err(ErrorCode::PartyRequired.at("interestedParties").into());
        }
        let rules = self.view.rules.clone();
        let matching = rules.settings.matching(Source::Search);
        let mut works: Vec<i64> = Vec::new();
        let all = self.works_with(groups.clone(), matching.search_depth.min(200)).await?;
        if all.len() < 200 {
            works.extend(all.into_iter().map(|(_, iswc)| iswc.digits()));
        } else {
            // Too many to compare them all, so the titles' words narrow them down.
            for (title, _) in titles {
                let words =
                    self.word_groups(title, Spelling::WithTypos).await?.into_iter().filter(|group| !group.is_empty());
                let found = self.works_with(words.chain(groups.clone()).collect(), matching.search_depth).await?;
                works.extend(found.into_iter().map(|(_, iswc)| iswc.digits()));
            }
        }
        let stored = sqlx::query!(
            r#"SELECT iswc, json_array_elements_text(titles) AS "title!" FROM submissions
               WHERE iswc = ANY($1) AND eligible AND state = 'live'"#,
            &works
        );
        let stored = stored.fetch_all(&mut *self.connection).await?;
        let standard = |title: &str| rules.settings.titles.standardize(title, &matching.ignored_words);
        let wanted: Vec<_> = titles.iter().map(|(title, _)| standard(title)).collect();
        let is_similar = |title: &str| {
            let title = standard(title);
            wanted.iter().any(|wanted| similarity(wanted.text(), title.text()) >= matching.least_similarity())
        };
        Ok(stored.into_iter().filter(|row| is_similar(&row.title)).map(|row| Iswc::from_digits(row.iswc)).collect())
    }
}
