//! Turning a reply in JSON into XML, a value at a time, so that a large one takes no memory.

use std::fmt;
use std::io::{self, Read, Write};

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

pub const ROOT: &str = "reply";
pub const ITEM: &str = "item";

pub fn from_json(json: impl Read, mut out: impl Write) -> io::Result<()> {
    out.write_all(br#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let root = Element {
        name: ROOT,
        out: &mut out,
    };
    root.deserialize(&mut serde_json::Deserializer::from_reader(json))?;
    out.flush()
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // A parser would turn it into a line feed.
            '\r' => escaped.push_str("&#13;"),
            '\t' | '\n' => escaped.push(character),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

struct Element<'a, W> {
    name: &'a str,
    out: &'a mut W,
}

impl<W: Write> Element<'_, W> {
    /// A field's path, as the key of an error, need not be a name that XML allows.
    fn has_a_valid_name(&self) -> bool {
        self.name
            .starts_with(|first: char| first.is_ascii_alphabetic())
            && self.name.bytes().all(|byte| byte.is_ascii_alphanumeric())
    }

    fn open<E: Error>(&mut self) -> Result<(), E> {
        let written = match self.has_a_valid_name() {
            true => write!(self.out, "<{}>", self.name),
            false => write!(self.out, r#"<entry key="{}">"#, escaped(self.name)),
        };
        written.map_err(E::custom)
    }

    fn close<E: Error>(self) -> Result<(), E> {
        let name = if self.has_a_valid_name() {
            self.name
        } else {
            "entry"
        };
        write!(self.out, "</{name}>").map_err(E::custom)
    }

    fn holding<E: Error>(mut self, text: impl fmt::Display) -> Result<(), E> {
        self.open()?;
        write!(self.out, "{text}").map_err(E::custom)?;
        self.close()
    }
}

impl<'de, W: Write> DeserializeSeed<'de> for Element<'_, W> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de, W: Write> Visitor<'de> for Element<'_, W> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any JSON")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        self.holding(value)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.holding(value)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.holding(value)
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        self.holding(value)
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<(), E> {
        self.holding(escaped(value))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        self.open()?;
        while items
            .next_element_seed(Element {
                name: ITEM,
                out: &mut *self.out,
            })?
            .is_some()
        {}
        self.close()
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<(), A::Error> {
        self.open()?;
        while let Some(name) = fields.next_key::<String>()? {
            fields.next_value_seed(Element {
                name: &name,
                out: &mut *self.out,
            })?;
        }
        self.close()
    }
}
