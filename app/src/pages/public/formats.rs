//! The file formats: a table of them, and each one's page of the manual.

use pulldown_cmark::{Event, Options as Markdown, Parser, Tag, TagEnd, html};

use crate::pages::prelude::*;

struct Guide {
    name: &'static str,
    text: &'static str,
    sample: Option<&'static str>,
}

macro_rules! guide {
    ($name:literal, $sample:expr) => {
        Guide {
            name: $name,
            text: include_str!(concat!("../../../../docs/formats/", $name, ".md")),
            sample: $sample,
        }
    };
}

const GUIDES: [Guide; 8] = [
    guide!("spreadsheets", Some("works.csv")),
    guide!("cwr", Some("CW260001DEM_128.V21")),
    guide!("edi", Some("agency.CSN")),
    guide!("agency-json", Some("agency.json")),
    guide!("publisher-json", Some("publisher-allocation.json")),
    guide!("publisher-flat", Some("publisher-allocation.txt")),
    guide!("third-party-json", Some("third-party.json")),
    guide!("README", None),
];

#[component]
pub fn FormatTable() -> impl IntoView {
    let row = |guide: &Guide| {
        let sample = guide.sample?;
        Some(cells![
            anchor(
                format!("/developers/formats/{}", guide.name),
                label("file-format", guide.name)
            ),
            anchor(format!("/samples/{sample}"), sample.into()),
            anchor(
                format!("/samples/{sample}/acknowledgement"),
                t_with("file-format-reply-to", &[("name", &sample)])
            ),
        ])
    };
    let headings = vec![
        t("file-format-guide"),
        t("file-format-sample"),
        t("file-format-reply"),
    ];
    let rows: Vec<_> = GUIDES.iter().filter_map(row).collect();
    view! { <Table caption=t("file-formats") headings rows /> }
}

/// The guides link to each other. A link to any other part of the manual becomes plain text.
fn as_html(markdown: &str) -> String {
    let mut is_link_kept = true;
    let events =
        Parser::new_ext(markdown, Markdown::ENABLE_TABLES).flat_map(|event| match &event {
            Event::Start(Tag::Link { dest_url, .. }) => {
                is_link_kept = !dest_url.starts_with("../") && !dest_url.starts_with('#');
                Vec::from_iter(is_link_kept.then_some(event))
            }
            Event::End(TagEnd::Link) if !is_link_kept => Vec::new(),
            Event::Start(Tag::Table(_)) => vec![
                Event::Html(r#"<div class="table-wrap" tabindex="0">"#.into()),
                event,
            ],
            Event::End(TagEnd::Table) => vec![event, Event::Html("</div>".into())],
            _ => vec![event],
        });
    let mut page = String::new();
    html::push_html(&mut page, events);
    page.replace("<pre>", r#"<pre tabindex="0">"#)
}

async fn load_guide(name: String) -> Result<(String, String), Failure> {
    let guide = GUIDES
        .iter()
        .find(|guide| guide.name == name.trim_end_matches(".md"));
    let (heading, body) = guide
        .and_then(|guide| guide.text.split_once('\n'))
        .ok_or(Failure::NotFound)?;
    Ok((heading.trim_start_matches("# ").to_owned(), as_html(body)))
}

#[component]
pub fn FormatGuidePage() -> impl IntoView {
    let name = path_parameter("name");
    let guide = page_resource(move || load_guide(name.clone()));
    view! {
        <Loaded resource=guide let:guide>
            <PageHead eyebrow=t("file-formats") title=guide.0 />
            <div class="manual" lang="en" inner_html=guide.1></div>
        </Loaded>
    }
}
