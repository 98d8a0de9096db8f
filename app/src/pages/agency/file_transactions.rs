//! The table of a file's transactions, accepted and rejected.

use domain::api::rows::Placement;
use registry::files::{FileState, ListedTransaction, Purpose, StoredFile};

use crate::pages::prelude::*;

fn result_badge(transaction: &ListedTransaction) -> AnyView {
    match (&transaction.rejection, transaction.remarks.placement) {
        (Some(_), _) => badge(Tone::Bad, t("placement-Rejected")),
        (None, None) => badge(Tone::Good, t("placement-Accepted")),
        (None, Some(placement)) => {
            let tone = match placement {
                Placement::New => Tone::Good,
                Placement::Joined => Tone::Info,
                Placement::Updated => Tone::Warning,
                Placement::Unchanged => Tone::Plain,
            };
            badge(tone, label("placement", placement))
        }
    }
}

/// A rejection with the way to mend it, or the works that an accepted one resembles.
fn details(file_id: i64, transaction: &ListedTransaction) -> AnyView {
    let Some(rejection) = &transaction.rejection else {
        let similar = &transaction.remarks.similar;
        let links = similar
            .iter()
            .map(|iswc| {
                view! {
                    " "
                    {iswc_link(*iswc)}
                }
            })
            .collect_view();
        return (!similar.is_empty())
            .then(|| {
                view! {
                    {t("file-similar-to")}
                    {links}
                }
            })
            .into_any();
    };
    let form = format!("/submit?file={file_id}&position={}", transaction.position);
    let may_open = transaction.has_draft && visitor().has_role(UserRole::Editor);
    view! {
        {explain(rejection)}
        " "
        {may_open.then(|| anchor(form, t("file-open-in-the-form")))}
    }
    .into_any()
}

#[component]
pub fn FileTransactions(
    file: StoredFile,
    transactions: Vec<ListedTransaction>,
    only_rejected: bool,
) -> impl IntoView {
    /// A search may find a hundred.
    const MOST_ISWCS: usize = 5;
    let row = |transaction: &ListedTransaction| {
        let iswcs = transaction.iswcs.iter().take(MOST_ISWCS);
        cells![
            transaction.line,
            code(&transaction.workcode),
            transaction.title.clone(),
            result_badge(transaction),
            iswcs
                .map(|iswc| view! { {iswc_link(*iswc)} " " })
                .collect_view(),
            details(file.id, transaction),
        ]
    };
    let rows: Vec<_> = transactions.iter().map(row).collect();
    let headings = vec![
        t("line"),
        t("work-code"),
        t("title"),
        t("result"),
        t("iswc"),
        t("details"),
    ];
    let caption = match (only_rejected, file.purpose) {
        (true, _) => t("rejected-transactions"),
        (_, Purpose::Check) => t("file-would-do"),
        _ => t("file-did"),
    };
    (!rows.is_empty()).then(|| {
        view! {
            <RejectedActions file only_rejected />
            <div class="file-transactions">
                <Table caption headings rows numbers=vec![0] />
            </div>
        }
    })
}

#[component]
fn RejectedActions(file: StoredFile, only_rejected: bool) -> impl IntoView {
    let page = format!("/files/{}", file.id);
    let (other_view, other_text) = match only_rejected {
        true => (page.clone(), t("file-show-all")),
        false => (format!("{page}?show=rejected"), t("file-show-rejected")),
    };
    let download = (file.state == FileState::Done).then(|| {
        view! {
            <a class="button secondary" href=format!("{page}/rejected")>
                {t("file-download-rejected")}
            </a>
        }
    });
    (file.rejected > 0).then(|| {
        view! {
            <div class="actions">
                <a class="button secondary" href=other_view>
                    {other_text}
                </a>
                {download}
            </div>
        }
    })
}
