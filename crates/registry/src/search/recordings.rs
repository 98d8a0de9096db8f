//! Finding works by their recordings, and the provisional works that labels have sent.

use std::convert::identity;

use domain::api::views::IswcMetadata;
use domain::ids::{AgencyCode, Iswc};
use domain::isrc::Isrc;
use domain::search::terms::{provisional_term, recording_term};

use super::{Found, Search};
use crate::store::Reader;
use crate::{Actor, Page, Registry, Result, UserRole};

fn page_of(works: Vec<i64>, page: Page) -> Found {
    let (start, length) = (page.start as usize, page.length as usize);
    Found {
        counted: works.len(),
        has_more: works.len() > start + length,
        works: works
            .into_iter()
            .skip(start)
            .take(length)
            .map(Iswc::from_digits)
            .collect(),
    }
}

impl Reader {
    /// `None` for a search of another kind. Some titles have the form of an ISRC, so what is typed
    /// counts as one only if a work has it.
    pub(super) async fn works_by_recording(
        &mut self,
        search: &Search,
        page: Page,
    ) -> Result<Option<Found>> {
        match search {
            Search::Isrc(text) => self.works_recorded_as(&text.parse()?, page).await.map(Some),
            Search::Typed(query) if let Ok(isrc) = query.anywhere.parse() => {
                let found = self.works_recorded_as(&isrc, page).await?;
                Ok(Some(found).filter(|found| found.counted > 0))
            }
            _ => Ok(None),
        }
    }

    /// Preferred works first.
    async fn works_recorded_as(&mut self, isrc: &Isrc, page: Page) -> Result<Found> {
        let query = sqlx::query_scalar!(
            "SELECT iswc
             FROM works
             WHERE NOT retired AND iswc = ANY(ARRAY(
                 SELECT * FROM works_under($1, $1)
                 UNION SELECT iswc FROM publisher_work_codes WHERE in_capitals(isrcs) @> ARRAY[$2]
                 UNION SELECT iswc FROM label_records WHERE isrcs @> ARRAY[$2]
             ))
             ORDER BY provisional, iswc",
            recording_term(isrc),
            isrc.as_str()
        );
        Ok(page_of(query.fetch_all(&mut *self.connection).await?, page))
    }
}

impl Registry {
    /// A page of the provisional works of an agency's members, latest ISWC first, and their number.
    pub async fn provisional_works(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        page: Page,
    ) -> Result<(Vec<IswcMetadata>, usize)> {
        actor.oversee(agency, UserRole::Viewer)?;
        let mut reader = self.reader(actor).await?;
        let query = sqlx::query_scalar!(
            r#"SELECT iswc AS "iswc!" FROM works_under($1, $1) AS iswc ORDER BY iswc DESC"#,
            provisional_term(agency)
        );
        let found = page_of(query.fetch_all(&mut *reader.connection).await?, page);
        Ok((
            reader.show_works(&found.works, identity).await?,
            found.counted,
        ))
    }
}
