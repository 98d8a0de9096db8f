//! Roles by their codes, and by their names in the portal's languages.

use std::collections::HashMap;
use std::sync::LazyLock;

use domain::codes::Role;

use super::headings::folded;

const NAMES: [(Role, &str); 16] = [
    (Role::Composer, "Composer|Compositeur|Compositor"),
    (
        Role::ComposerAuthor,
        "Composer and author|Composer/author|Auteur-compositeur|Compositor y autor",
    ),
    (Role::Author, "Author|Lyricist|Auteur|Autor"),
    (Role::Arranger, "Arranger|Arrangeur|Arreglista"),
    (
        Role::SubArranger,
        "Sub-arranger|Sous-arrangeur|Subarreglista",
    ),
    (Role::Adapter, "Adapter|Adaptor|Adaptateur|Adaptador"),
    (Role::SubAuthor, "Sub-author|Sous-auteur|Subautor"),
    (Role::Translator, "Translator|Traducteur|Traductor"),
    (Role::Publisher, "Publisher|Éditeur|Editor"),
    (
        Role::Administrator,
        "Administrator|Administrateur|Administrador",
    ),
    (Role::SubPublisher, "Sub-publisher|Sous-éditeur|Subeditor"),
    (
        Role::IncomeParticipant,
        "Income participant|Participant aux revenus|Partícipe en los ingresos",
    ),
    (
        Role::SubstitutedPublisher,
        "Substituted publisher|Éditeur substitué|Editor sustituto",
    ),
    (Role::Acquirer, "Acquirer|Acquéreur|Adquirente"),
    (
        Role::MusicArranger,
        "Music arranger|Arrangeur de la musique|Arreglista de la música",
    ),
    (
        Role::TextArranger,
        "Text arranger|Adaptateur du texte|Adaptador de la letra",
    ),
];

/// The portal writes a name with its code after it: `Composer (C)`.
static SPELLINGS: LazyLock<HashMap<String, Role>> = LazyLock::new(|| {
    let mut spellings = HashMap::new();
    for (role, names) in NAMES {
        spellings.insert(folded(role.code()), role);
        for name in names.split('|') {
            spellings.insert(folded(name), role);
            spellings.insert(folded(&format!("{name} {role}")), role);
        }
    }
    spellings
});

pub fn role_named(text: &str) -> Option<Role> {
    SPELLINGS.get(&folded(text)).copied()
}
