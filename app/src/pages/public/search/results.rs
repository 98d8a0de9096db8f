//! A page of works that were found.

use domain::ids::{Iswc, NameNumber};
use domain::search::typed::Highlighter;
use itertools::Itertools;
use registry::search::{MOST_COUNTED, PublicCreator, PublicWork, Search};

use crate::components::merge_list::{MergeListButton, merge_list};
use crate::pages::prelude::*;

const RESULTS_ON_A_PAGE: u32 = 20;
const OTHER_TITLES_SHOWN: usize = 3;
const CREATORS_OFFERED: usize = 6;

#[derive(Clone)]
pub struct Results {
    pub works: Vec<PublicWork>,
    counted: usize,
    has_more: bool,
    /// The ISWC that was asked for, if its work has been retired.
    retired: Option<Iswc>,
    highlighter: Highlighter,
    merge_list: Vec<Iswc>,
}

impl Results {
    pub async fn load(search: Search, highlighter: Highlighter) -> Result<Self, Failure> {
        let Caller { registry, actor } = caller();
        let found = api::search_works(search.clone(), page_asked_for(RESULTS_ON_A_PAGE)).await?;
        let mut retired = None;
        if let (Search::Iswc(text), 0) = (&search, found.counted) {
            retired = registry
                .retired_among(&actor, &[text.parse()?])
                .await?
                .pop();
        }
        Ok(Self {
            works: registry.public_works(&actor, &found.works).await?,
            counted: found.counted,
            has_more: found.has_more,
            retired,
            highlighter,
            merge_list: merge_list().await?,
        })
    }

    pub fn creator(&self, number: NameNumber) -> Option<&PublicCreator> {
        self.creators()
            .find(|creator| creator.name_number == number)
    }

    fn creators(&self) -> impl Iterator<Item = &PublicCreator> {
        self.works.iter().flat_map(|work| &work.creators)
    }

    /// Links that keep only one creator's works, or the one that widens the search again.
    pub fn narrowing(&self, credited: Option<NameNumber>) -> AnyView {
        let asked = form_state().values;
        let narrowed_to = |number: String| {
            let kept = ["q", "title", "creator"].map(|name| (name, asked.get(name).to_owned()));
            let query = kept.into_iter().chain([("credited", number)]);
            link("/search", query.filter(|(_, value)| !value.is_empty()))
        };
        if let Some(number) = credited {
            let name = self
                .creator(number)
                .map_or(number.to_string(), |creator| creator.name.clone());
            return view! {
                <p class="narrowing">
                    <span>{t_with("search-narrowed-to", &[("name", &name)])}</span>
                    <a href=narrowed_to(String::new())>{t("search-widen")}</a>
                </p>
            }
            .into_any();
        }
        let works_of = self.creators().counts_by(|creator| creator.name_number);
        if works_of.len() < 2 || self.counted < 2 {
            return ().into_any();
        }
        let links = self
            .creators()
            .unique_by(|creator| creator.name_number)
            .sorted_by_cached_key(|creator| {
                let was_asked_for = self.highlighter.marks_any_of(&creator.name);
                std::cmp::Reverse((was_asked_for, works_of[&creator.name_number]))
            })
            .take(CREATORS_OFFERED)
            .map(|creator| {
                anchor(
                    narrowed_to(creator.name_number.to_string()),
                    creator.name.clone(),
                )
            });
        view! {
            <nav class="narrowing" aria-labelledby="narrow">
                <span id="narrow">{t("search-narrow")}</span>
                {links.collect_view()}
            </nav>
        }
        .into_any()
    }
}

#[component]
pub fn ResultList(results: Results) -> impl IntoView {
    let Results {
        works,
        counted,
        has_more,
        retired,
        highlighter,
        merge_list,
    } = results;
    if let Some(iswc) = retired {
        return view! { <Empty title=iswc.dotted() text=t("work-retired-notice") /> }.into_any();
    }
    if works.is_empty() {
        return view! { <Empty title=t("no-work-found") text=t("search-empty-advice") /> }
            .into_any();
    }
    let total = match counted > MOST_COUNTED {
        true => t_with(
            "search-total-over",
            &[("number", &grouped(MOST_COUNTED as i64))],
        ),
        false => t_with("search-total", &[("count", &counted)]),
    };
    let has_a_merge_list = visitor().has_role(UserRole::Editor);
    let items = works.into_iter().map(|work| {
        let is_listed = has_a_merge_list.then(|| merge_list.contains(&work.iswc));
        result(work, is_listed, &highlighter)
    });
    view! {
        <p class="total">{total}</p>
        <ol class="results">{items.collect_view()}</ol>
        <Pager has_more />
    }
    .into_any()
}

fn marked(text: &str, highlighter: &Highlighter) -> AnyView {
    let piece = |(piece, is_marked): (String, bool)| match is_marked {
        true => view! { <mark>{piece}</mark> }.into_any(),
        false => piece.into_any(),
    };
    highlighter
        .pieces(text)
        .into_iter()
        .map(piece)
        .collect_view()
        .into_any()
}

/// `is_listed` is `None` for a visitor who has no merge list.
fn result(work: PublicWork, is_listed: Option<bool>, highlighter: &Highlighter) -> AnyView {
    let title = marked(&work.original_title, highlighter);
    let creators = marked(&work.creator_names(), highlighter);
    // The title through which the work was found must be among those shown.
    let others = work.other_titles.iter().map(|other| &other.title);
    let others = others
        .sorted_by_cached_key(|title| !highlighter.marks_any_of(title))
        .take(OTHER_TITLES_SHOWN)
        .join(" · ");
    let others = (!others.is_empty()).then(|| {
        let titles = marked(&others, highlighter);
        view! { <p class="muted">{t("also-titled")} " " {titles}</p> }
    });
    let merged = work
        .merged_into
        .map(|top| view! { <p>{badge(Tone::Info, t("merged-into"))} " " {iswc_link(top)}</p> });
    view! {
        <li class="result">
            <div>
                <h2>
                    <a href=work_path(work.iswc) dir="auto">
                        {title}
                    </a>
                </h2>
                <p>{creators}</p>
                {others}
                {merged}
                {work.is_provisional.then(|| view! { <p>{provisional_badge()}</p> })}
            </div>
            {code(work.iswc.dotted())}
            {is_listed.map(|is_listed| view! { <MergeListButton iswc=work.iswc is_listed /> })}
        </li>
    }
    .into_any()
}
