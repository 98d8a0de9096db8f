//! The first page of a public search, typed into the portal's one box.

use anyhow::{Context, Result, ensure};

use super::catalogue::{Catalogue, Peculiarity, peculiarity};
use super::site::Site;
use super::timing::Timing;
use crate::http::Client;
use crate::random::Random;
use crate::register::name_of;
use crate::work::Work;

const RESULTS_ON_A_PAGE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Search {
    Word,
    Surname,
    UnfinishedWord,
    WordAndSurname,
    FullName,
}

impl Search {
    pub const ALL: [Self; 5] = [
        Self::Word,
        Self::Surname,
        Self::UnfinishedWord,
        Self::WordAndSurname,
        Self::FullName,
    ];

    pub fn typed(self) -> &'static str {
        match self {
            Self::Word => "love",
            Self::Surname => "smith",
            Self::UnfinishedWord => "hea",
            Self::WordAndSurname => "love smith",
            Self::FullName => "john smith",
        }
    }

    /// Each typed word must be in a title or a name, and the last may be unfinished.
    fn finds(self, work: &Work) -> bool {
        let mut texts = vec![work.title.clone()];
        texts.extend(work.other_title.clone());
        texts.extend(work.creators.iter().copied().flat_map(name_of));
        let text = format!(" {} ", texts.join(" ").to_lowercase());
        self.typed()
            .split_inclusive(' ')
            .all(|word| text.contains(&format!(" {word}")))
    }
}

/// A search, and what the catalogue says that its first page must have.
pub struct FirstPage {
    search: Search,
    least_results: usize,
}

impl FirstPage {
    pub fn of(search: Search, catalogue: &Catalogue) -> Result<Self> {
        let least_results = (0..catalogue.size)
            .filter(|number| peculiarity(*number) != Some(Peculiarity::Merged))
            .filter(|number| search.finds(&catalogue.work(*number)))
            .take(RESULTS_ON_A_PAGE)
            .count();
        ensure!(
            least_results > 0,
            "the catalogue is too small to hold {:?}",
            search.typed()
        );
        Ok(Self {
            search,
            least_results,
        })
    }

    pub fn fetch(&self, client: &mut Client) -> Result<()> {
        let typed = self.search.typed();
        let page = client
            .get(&format!("/search?q={}", typed.replace(' ', "+")))?
            .require(200)
            .with_context(|| format!("a search for {typed:?}"))?
            .to_ascii_lowercase();
        let results = page.split("<li class=\"result\"").skip(1);
        let right_results = results
            .filter_map(|rest| rest.split_once("</li>"))
            .filter(|(result, _)| typed.split(' ').all(|word| is_marked(word, result)))
            .count();
        ensure!(
            right_results >= self.least_results,
            "a search for {typed:?} shows {right_results} such works, and not {}",
            self.least_results
        );
        Ok(())
    }
}

fn is_marked(word: &str, result: &str) -> bool {
    let mut marked = result.split("<mark>").skip(1);
    marked.any(|rest| {
        rest.split("</mark>")
            .next()
            .is_some_and(|text| text.contains(word))
    })
}

pub fn first_page(site: &Site, search: Search) -> Result<Timing> {
    let page = FirstPage::of(search, &site.catalogue)?;
    let request = |client: &mut Client, _: &mut Random| page.fetch(client);
    site.time_reads(|| vec![site.visitor()], site.length / 2, request)
}
