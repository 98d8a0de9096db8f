//! Titles that a spreadsheet or a wrong encoding has destroyed. Different works would share them.

/// What spreadsheets show in place of a value, in English and their other main languages.
const ERROR_VALUES: &str = "#NAME? #VALUE! #REF! #DIV/0! #N/A #NUM! #NULL! #SPILL! #CALC! #FIELD! #ERROR! #BLOCKED! \
    #NOM? #VALEUR! #NOMBRE! #NUL! #¿NOMBRE? #¡VALOR! #¡REF! #¡DIV/0! #¡NUM! #¡NULO! #N/D #WERT! #BEZUG! #NV #ZAHL! \
    #NOME? #VALORE! #VALOR! #RIF! #NÚM! #NAAM? #WAARDE! #VERW! #N/B #NAMN? #NAVN? #NAZWA? #ИМЯ? #ЗНАЧ! #ССЫЛКА! #Н/Д";

fn is_error_value(title: &str) -> bool {
    let is_libre_office_error = title
        .strip_prefix("Err:5")
        .is_some_and(|rest| rest.parse::<u8>().is_ok());
    let is_listed = || {
        ERROR_VALUES
            .split(' ')
            .any(|value| value == title.to_uppercase())
    };
    is_libre_office_error || (title.starts_with('#') && is_listed())
}

/// `??? (Live)` has lost a word. `Why???` and `???` are titles.
fn has_a_lost_word(title: &str) -> bool {
    let is_lost = |word: &str| word.len() > 1 && word.bytes().all(|byte| byte == b'?');
    title.contains("??") && !is_lost(title) && title.split_whitespace().any(is_lost)
}

/// How the title was destroyed, if it was.
pub fn damage(title: &str) -> Option<&'static str> {
    let title = crate::text::trim(title);
    if is_error_value(title) {
        Some(
            "a spreadsheet has replaced it with an error value: format the column as text and enter it again",
        )
    } else if title.contains(char::REPLACEMENT_CHARACTER) {
        Some(
            "it holds U+FFFD, the mark of text read in the wrong encoding: enter it again and save as UTF-8",
        )
    } else if has_a_lost_word(title) {
        Some(
            "a word was saved as question marks, in an encoding that lacks its letters: save it as UTF-8",
        )
    } else {
        None
    }
}
