//! What a sheet's columns mean.

use std::fmt;

use deunicode::deunicode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    WorkCode,
    Title,
    OtherTitles,
    Isrcs,
    Iswc,
    PreferredIswc,
    /// A party's columns have its number, from 1.
    Ipi(u16),
    Role(u16),
    Name(u16),
}

/// Text without its case, accents, spaces and punctuation.
pub fn folded(text: &str) -> String {
    let start: String = text.chars().take(60).collect();
    deunicode(&start)
        .to_ascii_lowercase()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "")
}

impl Meaning {
    /// Reads our headings however they are spelled, and in the portal's languages.
    pub fn of(heading: &str) -> Option<Self> {
        let heading = folded(heading);
        let word = heading.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = &heading[word.len()..];
        let party = if number.is_empty() {
            1
        } else {
            number.parse().ok()?
        };
        Some(match word {
            "ipi" | "ipinumber" | "ipinamenumber" | "numeroipi" => Self::Ipi(party),
            "role" | "rol" => Self::Role(party),
            "name" | "writer" | "nom" | "nombre" => Self::Name(party),
            _ if !number.is_empty() => return None,
            "workcode" | "codedoeuvre" | "codedeloeuvre" | "codigodeobra" => Self::WorkCode,
            "title" | "titre" | "titulo" => Self::Title,
            "othertitles" | "othertitle" | "autrestitres" | "otrostitulos" => Self::OtherTitles,
            "isrcs" | "isrc" => Self::Isrcs,
            "iswc" => Self::Iswc,
            "preferrediswc" => Self::PreferredIswc,
            _ => return None,
        })
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, party) = match *self {
            Self::WorkCode => ("Work code", 1),
            Self::Title => ("Title", 1),
            Self::OtherTitles => ("Other titles", 1),
            Self::Isrcs => ("ISRCs", 1),
            Self::Iswc => ("ISWC", 1),
            Self::PreferredIswc => ("Preferred ISWC", 1),
            Self::Ipi(party) => ("IPI", party),
            Self::Role(party) => ("Role", party),
            Self::Name(party) => ("Name", party),
        };
        match party {
            1 => formatter.write_str(word),
            _ => write!(formatter, "{word} {party}"),
        }
    }
}

pub fn is_header<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let meanings: Vec<_> = cells.filter_map(Meaning::of).collect();
    meanings.contains(&Meaning::WorkCode) && meanings.contains(&Meaning::Title)
}

#[derive(Clone, Debug, Default)]
pub struct PartyColumns {
    pub number: u16,
    pub ipi: Option<usize>,
    pub role: Option<usize>,
    pub name: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub work_code: Option<usize>,
    pub title: Option<usize>,
    pub other_titles: Option<usize>,
    pub isrcs: Option<usize>,
    pub iswc: Option<usize>,
    pub preferred_iswc: Option<usize>,
    pub parties: Vec<PartyColumns>,
}

impl Columns {
    /// A party's heading may come again without a number, and then starts another party.
    pub fn new(meanings: &[Option<Meaning>]) -> Result<Self, String> {
        let mut columns = Self::default();
        for (position, meaning) in meanings.iter().enumerate() {
            let Some(meaning) = *meaning else { continue };
            let place = match meaning {
                Meaning::WorkCode => &mut columns.work_code,
                Meaning::Title => &mut columns.title,
                Meaning::OtherTitles => &mut columns.other_titles,
                Meaning::Isrcs => &mut columns.isrcs,
                Meaning::Iswc => &mut columns.iswc,
                Meaning::PreferredIswc => &mut columns.preferred_iswc,
                Meaning::Ipi(number) => columns.free_place(number, |party| &mut party.ipi),
                Meaning::Role(number) => columns.free_place(number, |party| &mut party.role),
                Meaning::Name(number) => columns.free_place(number, |party| &mut party.name),
            };
            if place.replace(position).is_some() {
                return Err(format!("two columns are read as {meaning}: rename one"));
            }
        }
        if columns.work_code.is_none() || columns.title.is_none() {
            return Err(
                "the headings are not recognized: a spreadsheet needs Work code and Title".into(),
            );
        }
        columns
            .parties
            .retain(|party| party.ipi.is_some() || party.name.is_some());
        Ok(columns)
    }

    fn free_place(
        &mut self,
        number: u16,
        place: fn(&mut PartyColumns) -> &mut Option<usize>,
    ) -> &mut Option<usize> {
        let is_free = |party: &mut PartyColumns| party.number == number && place(party).is_none();
        let position = self
            .parties
            .iter_mut()
            .position(is_free)
            .unwrap_or_else(|| {
                self.parties.push(PartyColumns {
                    number,
                    ..PartyColumns::default()
                });
                self.parties.len() - 1
            });
        place(&mut self.parties[position])
    }
}
