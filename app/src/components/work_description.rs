//! A work described for machines: link previews, and schema.org's vocabulary.

use domain::ids::Iswc;
use itertools::Itertools;
use leptos::prelude::*;
use leptos_meta::{Link, Meta};
use registry::search::{PublicCreator, PublicWork};
use serde_json::{Value, json};

use super::works::{creator_path, work_path};
use crate::context::language::t;
use crate::context::site;

fn address_of(iswc: Iswc) -> String {
    format!("{}{}", site().public_url, work_path(iswc))
}

fn music_composition(work: &PublicWork) -> Value {
    let creator = |creator: &PublicCreator| {
        let url = format!("{}{}", site().public_url, creator_path(creator.name_number));
        json!({ "@type": "Person", "name": creator.name, "url": url })
    };
    json!({
        "@context": "https://schema.org",
        "@type": "MusicComposition",
        "url": address_of(work.iswc),
        "name": work.original_title,
        "alternateName": work.other_titles.iter().map(|other| &other.title).collect_vec(),
        "iswcCode": work.iswc.dotted(),
        "creator": work.creators.iter().map(creator).collect_vec(),
        "sameAs": work.merged_into.into_iter().map(address_of).collect_vec(),
    })
}

#[component]
pub fn WorkDescription(work: PublicWork) -> impl IntoView {
    let creators = work.creators.iter().map(|creator| &creator.name).join(", ");
    let summary = format!("{creators} · ISWC {}", work.iswc.dotted());
    // Within a script, only this escape keeps a title from ending the element.
    let data = music_composition(&work).to_string().replace('<', "\\u003c");
    view! {
        <Meta name="description" content=summary.clone() />
        <Meta property="og:type" content="website" />
        <Meta property="og:site_name" content=t("iswc-registry") />
        <Meta property="og:title" content=work.original_title />
        <Meta property="og:description" content=summary />
        <Meta property="og:url" content=address_of(work.iswc) />
        <Link rel="canonical" href=address_of(work.iswc) />
        <script type="application/ld+json" inner_html=data></script>
    }
}
