//! Turning a request in XML into the same one in JSON.
//!
//! A value of the wrong kind is passed on as it is, so that reading the JSON names its field.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use serde_json::Value;

use super::Shape;
use crate::json::FieldError;

type Read<T> = Result<T, Box<dyn std::error::Error>>;

/// The names of the root and of list items are free.
pub fn to_json(xml: &str, shape: &Shape) -> Result<String, FieldError> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut translator = Translator {
        reader,
        json: String::new(),
    };
    match translator.document(shape) {
        Ok(()) => Ok(translator.json),
        Err(error) => {
            let read =
                &xml.as_bytes()[..xml.len().min(translator.reader.buffer_position() as usize)];
            let line = 1 + read.iter().filter(|byte| **byte == b'\n').count();
            let cause = String::from_iter(error.to_string().chars().take(300));
            Err(FieldError::new(
                "$",
                format!("the XML cannot be read at line {line}: {cause}"),
            ))
        }
    }
}

/// What follows some text.
enum Next<'x> {
    Child(BytesStart<'x>),
    EndOfElement,
    EndOfInput,
}

struct Translator<'x> {
    reader: Reader<&'x [u8]>,
    json: String,
}

fn resolved(reference: &BytesRef<'_>) -> Read<String> {
    if let Some(character) = reference.resolve_char_ref()? {
        return Ok(character.into());
    }
    let name: &str = reference;
    Ok(resolve_predefined_entity(name)
        .ok_or_else(|| format!("&{name}; is not defined"))?
        .to_owned())
}

fn read_text<'x>(reader: &mut Reader<&'x [u8]>) -> Read<(String, Next<'x>)> {
    let mut text = String::new();
    loop {
        match reader.read_event()? {
            Event::Text(piece) => text.push_str(&piece.xml10_content()),
            Event::CData(piece) => text.push_str(&piece.xml10_content()),
            Event::GeneralRef(reference) => text.push_str(&resolved(&reference)?),
            Event::Start(tag) => return Ok((text, Next::Child(tag))),
            Event::End(_) => return Ok((text, Next::EndOfElement)),
            Event::Eof => return Ok((text, Next::EndOfInput)),
            Event::DocType(_) => return Err("a DOCTYPE is not allowed".into()),
            Event::Empty(_) | Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
        }
    }
}

/// The text of an element up to its next child, if it has another.
fn text_and_child<'x>(reader: &mut Reader<&'x [u8]>) -> Read<(String, Option<BytesStart<'x>>)> {
    match read_text(reader)? {
        (text, Next::Child(tag)) => Ok((text, Some(tag))),
        (text, Next::EndOfElement) => Ok((text, None)),
        (_, Next::EndOfInput) => Err("an element is not closed".into()),
    }
}

fn name_of(tag: &BytesStart<'_>) -> String {
    tag.local_name().into_inner().to_owned()
}

/// As `xsi:nil` says.
fn is_nil(tag: &BytesStart<'_>) -> bool {
    tag.attributes().flatten().any(|attribute| {
        attribute.key.local_name().into_inner() == "nil"
            && matches!(&*attribute.value, "true" | "1")
    })
}

fn scalar(text: String, shape: &Shape) -> Value {
    let trimmed = text.trim();
    let integer = trimmed.parse::<i64>().ok();
    let read = match shape {
        Shape::Text => None,
        Shape::List(_) | Shape::OneOrMany(_) if trimmed.is_empty() => {
            Some(Value::Array(Vec::new()))
        }
        _ if trimmed.is_empty() => Some(Value::Null),
        Shape::Code => Some(trimmed.into()),
        Shape::Integer => integer.map(Value::from),
        Shape::IntegerOrText => integer
            .filter(|number| number.to_string() == trimmed)
            .map(Value::from),
        Shape::Boolean if trimmed == "1" || trimmed.eq_ignore_ascii_case("true") => {
            Some(true.into())
        }
        Shape::Boolean if trimmed == "0" || trimmed.eq_ignore_ascii_case("false") => {
            Some(false.into())
        }
        _ => None,
    };
    read.unwrap_or(Value::String(text))
}

/// For a name that the description lacks, which may be another spelling of one that it has.
fn guessed_shape(name: &str) -> &'static Shape {
    if name.ends_with("Id") {
        &Shape::IntegerOrText
    } else {
        &Shape::Text
    }
}

impl<'x> Translator<'x> {
    fn document(&mut self, shape: &Shape) -> Read<()> {
        let root = match read_text(&mut self.reader)? {
            (before, Next::Child(root)) if before.trim().is_empty() => root,
            _ => return Err("it must start with an element".into()),
        };
        match (shape, self.first_child()?) {
            (Shape::OneOrMany(item), Some((name, _))) if item.field(&name).is_some() => {
                self.element(&root, item)?
            }
            // The hosted service's example of a task decision has its one item as the root.
            (Shape::List(item), Some((name, false))) if item.field(&name).is_some() => {
                self.json.push('[');
                self.element(&root, item)?;
                self.json.push(']');
            }
            _ => self.element(&root, shape)?,
        }
        match read_text(&mut self.reader)? {
            (after, Next::EndOfInput) if after.trim().is_empty() => Ok(()),
            _ => Err("something follows the root element".into()),
        }
    }

    /// Looks ahead for its name, and for whether it has children of its own.
    fn first_child(&self) -> Read<Option<(String, bool)>> {
        let mut ahead = self.reader.clone();
        let Some(child) = text_and_child(&mut ahead)?.1 else {
            return Ok(None);
        };
        Ok(Some((
            name_of(&child),
            text_and_child(&mut ahead)?.1.is_some(),
        )))
    }

    /// It goes no deeper than the shape does, however deep the XML is.
    fn element(&mut self, tag: &BytesStart<'x>, shape: &Shape) -> Read<()> {
        let (text, first_child) = text_and_child(&mut self.reader)?;
        let Some(first_child) = first_child else {
            let value = if is_nil(tag) {
                Value::Null
            } else {
                scalar(text, shape)
            };
            self.json.push_str(&value.to_string());
            return Ok(());
        };
        let brackets = match shape {
            Shape::List(_) | Shape::OneOrMany(_) => ['[', ']'],
            Shape::Object(_) => ['{', '}'],
            _ => {
                self.json.push_str("{}");
                return self.skip_rest();
            }
        };
        self.json.push(brackets[0]);
        self.member(&first_child, shape)?;
        while let (_, Some(child)) = text_and_child(&mut self.reader)? {
            self.json.push(',');
            self.member(&child, shape)?;
        }
        self.json.push(brackets[1]);
        Ok(())
    }

    fn member(&mut self, tag: &BytesStart<'x>, parent: &Shape) -> Read<()> {
        if let Shape::List(item) | Shape::OneOrMany(item) = parent {
            return self.element(tag, item);
        }
        let name = name_of(tag);
        let shape = parent.field(&name).unwrap_or_else(|| guessed_shape(&name));
        self.json.push_str(&Value::String(name).to_string());
        self.json.push(':');
        self.element(tag, shape)
    }

    /// Passes over the rest of an element whose first child has just begun.
    fn skip_rest(&mut self) -> Read<()> {
        let mut depth: usize = 2;
        while depth > 0 {
            match text_and_child(&mut self.reader)?.1 {
                Some(_) => depth += 1,
                None => depth -= 1,
            }
        }
        Ok(())
    }
}
