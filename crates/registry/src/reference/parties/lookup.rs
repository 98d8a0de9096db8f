use domain::ids::{AgencyCode, BaseNumber, NameNumber};
use domain::rules::validation::CodeLists;
use domain::titles::name_words;
use domain::work::parties::{Party, PartyName};
use sqlx::PgConnection;

use crate::error::stored;
use crate::{Actor, Registry, Result};

#[derive(Clone, Debug)]
pub struct RegisterEntry {
    pub name_number: NameNumber,
    pub name: PartyName,
}

pub(crate) async fn load_names(
    connection: &mut PgConnection,
    numbers: &[NameNumber],
    lists: &CodeLists,
) -> Result<Vec<(NameNumber, PartyName)>> {
    let rows = sqlx::query!(
        r#"SELECT n.name_number, n.name_type, n.last_name, n.first_name, p.base_number, p.entity_type, p.death_year,
                  p.agencies, p.former_agencies, p.current_base IS NOT NULL AS "is_valid!",
                  p.base_number <> n.base_number AS "is_replacement!",
                  CASE WHEN n.name_type = 'PG' THEN
                      (SELECT min(name_number) FILTER (WHERE name_type = 'PA') FROM party_names WHERE base_number = p.base_number)
                  END AS own_name
           FROM party_names n, LATERAL (
               SELECT * FROM parties
               WHERE base_number = (SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = n.base_number)
               OFFSET 0
           ) p
           WHERE n.name_number = ANY($1) ORDER BY n.name_number, p.base_number"#,
        &numbers.iter().map(|number| number.digits()).collect::<Vec<_>>()
    )
    .fetch_all(connection)
    .await?;
    let codes = |numbers: &[i16]| {
        numbers
            .iter()
            .copied()
            .map(AgencyCode::from_number)
            .collect()
    };
    let mut names = Vec::new();
    for rows in rows.chunk_by(|one, other| one.name_number == other.name_number) {
        // Exact, since spare room would be half of the cache of names.
        let mut bearers = Vec::with_capacity(rows.len());
        let mut affiliation: Vec<String> = Vec::new();
        for row in rows {
            let bearer = Party {
                base_number: BaseNumber::from_digits(row.base_number),
                entity_type: stored(&row.entity_type)?,
                is_valid: row.is_valid,
                is_replacement: row.is_replacement,
                own_name: row.own_name.map(NameNumber::from_digits),
                death_year: row.death_year,
                agencies: codes(&row.agencies),
                former_agencies: codes(&row.former_agencies),
            };
            for agency in &bearer.agencies {
                let name = lists
                    .agencies
                    .get(agency)
                    .cloned()
                    .unwrap_or_else(|| agency.to_string());
                affiliation.extend(Some(name).filter(|name| !affiliation.contains(name)));
            }
            bearers.push(bearer);
        }
        let first = &rows[0];
        let name = PartyName {
            last_name: first.last_name.clone(),
            first_name: first.first_name.clone(),
            is_group: first.name_type == "PG",
            affiliation: (!affiliation.is_empty()).then(|| affiliation.join(", ")),
            bearers,
        };
        names.push((NameNumber::from_digits(first.name_number), name));
    }
    Ok(names)
}

impl Registry {
    /// Finds names by a name number, a base number, or a name whose last word may be unfinished.
    pub async fn find_parties(
        &self,
        actor: &Actor,
        text: &str,
        most: u32,
    ) -> Result<Vec<RegisterEntry>> {
        actor.see_everything()?;
        let mut words = name_words(&text.chars().take(200).collect::<String>());
        let typed = words.join(" ");
        let Some(unfinished) = words.pop() else {
            return Ok(Vec::new());
        };
        let mut reader = self.reader(actor).await?;
        let numbers = sqlx::query_scalar!(
            r#"SELECT name_number AS "name_number!" FROM (
                   SELECT name_number, 0 AS rank, sort_name FROM party_names WHERE name_number = $1 OR base_number = $2
                   UNION ALL (SELECT name_number, 1, sort_name FROM party_names
                              WHERE sort_name >= $3 AND sort_name < $3 || chr(1114111) ORDER BY sort_name LIMIT $6)
                   UNION ALL (SELECT name_number, 2, sort_name FROM party_names WHERE words @> ($4::text[] || $5::text) LIMIT $6)
                   UNION ALL (SELECT name_number, 3, sort_name FROM party_names
                              WHERE cardinality($4::text[]) > 0 AND words @> $4 AND strpos(' ' || sort_name, ' ' || $5) > 0 LIMIT $6)
               ) found GROUP BY name_number ORDER BY min(rank), min(sort_name) LIMIT $6"#,
            text.parse().ok().map(NameNumber::digits),
            text.parse().ok().map(BaseNumber::digits),
            typed,
            &words,
            unfinished,
            i64::from(most)
        );
        let numbers: Vec<_> = numbers
            .fetch_all(&mut *reader.connection)
            .await?
            .into_iter()
            .map(NameNumber::from_digits)
            .collect();
        reader
            .view
            .load_names(&mut reader.connection, numbers.clone())
            .await?;
        let entry = |name_number| {
            Some(RegisterEntry {
                name_number,
                name: reader.view.directory.name(name_number)?.clone(),
            })
        };
        Ok(numbers.into_iter().filter_map(entry).collect())
    }

    /// The register's entries for these name numbers.
    pub async fn directory(
        &self,
        actor: &Actor,
        numbers: Vec<NameNumber>,
    ) -> Result<domain::work::parties::Directory> {
        actor.see_everything()?;
        let mut reader = self.reader(actor).await?;
        reader
            .view
            .load_names(&mut reader.connection, numbers)
            .await?;
        Ok(reader.view.directory)
    }
}
