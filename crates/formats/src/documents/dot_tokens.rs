//! Splits the language of Graphviz into tokens.

use std::borrow::Cow;

use crate::error::{Fault, quoted};

#[derive(Clone, PartialEq)]
pub(super) enum Token<'a> {
    /// A bare word or numeral, which may be a keyword.
    Word(&'a str),
    /// A quoted or HTML string.
    Text(Cow<'a, str>),
    /// Punctuation, `--` or `->`.
    Sign(&'a str),
    End,
}

pub(super) struct Tokens<'a> {
    /// The token that comes next, and the text from its start on.
    pub token: Token<'a>,
    pub place: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn of(text: &'a str) -> Result<Self, Fault> {
        let mut tokens = Self { token: Token::End, place: text, rest: text };
        tokens.advance().map(|_| tokens)
    }

    /// Takes the token that comes next.
    pub fn advance(&mut self) -> Result<Token<'a>, Fault> {
        self.place = skip_remarks(self.rest)?;
        let (token, rest) = split_token(self.place)?;
        self.rest = rest;
        Ok(std::mem::replace(&mut self.token, token))
    }

    /// Takes the sign or the keyword `wanted`, if it comes next.
    pub fn accept(&mut self, wanted: &str) -> Result<bool, Fault> {
        let is_next = self.is_at(wanted);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub fn is_at(&self, wanted: &str) -> bool {
        matches!(self.token, Token::Word(text) | Token::Sign(text) if text.eq_ignore_ascii_case(wanted))
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        if self.accept(wanted)? { Ok(()) } else { Err(self.unexpected(&quoted(wanted))) }
    }

    /// Takes a name or a value. Quoted strings may be joined by `+`.
    pub fn id(&mut self) -> Result<Cow<'a, str>, Fault> {
        let mut id = match &self.token {
            Token::Word(word) => Cow::from(*word),
            Token::Text(text) => text.clone(),
            _ => return Err(self.unexpected("a name")),
        };
        self.advance()?;
        while self.accept("+")? {
            let Token::Text(more) = &self.token else { return Err(self.unexpected("a string")) };
            id.to_mut().push_str(more);
            self.advance()?;
        }
        Ok(id)
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        let found = match &self.token {
            Token::End => "the end of the file".into(),
            _ => quoted(&self.place[..self.place.len() - self.rest.len()]),
        };
        Fault::at(self.place, format!("expected {wanted}, found {found}"))
    }
}

fn skip_remarks(mut text: &str) -> Result<&str, Fault> {
    loop {
        text = text.trim_start();
        if text.starts_with("//") || text.starts_with('#') {
            text = &text[text.find('\n').unwrap_or(text.len())..];
        } else if let Some(comment) = text.strip_prefix("/*") {
            let unclosed = || Fault::at(text, "a comment is never closed");
            text = comment.split_once("*/").ok_or_else(unclosed)?.1;
        } else {
            return Ok(text);
        }
    }
}

fn split_token(text: &str) -> Result<(Token<'_>, &str), Fault> {
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || b"_.".contains(&byte) || byte > 127;
    let sign = |length| Ok((Token::Sign(&text[..length]), &text[length..]));
    match *text.as_bytes() {
        [] => Ok((Token::End, text)),
        [b'"', ..] => split_string(text),
        [b'<', ..] => split_html(text),
        [b'-', b'-' | b'>', ..] => sign(2),
        [first, ref rest @ ..] if is_in_word(first) || first == b'-' => {
            let length = 1 + rest.iter().take_while(|&&byte| is_in_word(byte)).count();
            Ok((Token::Word(&text[..length]), &text[length..]))
        }
        _ => sign(1),
    }
}

/// Only a quote and a line break can be escaped; any other backslash stays.
fn split_string(text: &str) -> Result<(Token<'_>, &str), Fault> {
    let mut is_escaped = false;
    let is_end = |byte| {
        let ends = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    };
    let length = text.bytes().skip(1).position(is_end);
    let inside = &text[1..][..length.ok_or_else(|| Fault::at(text, "a quote is never closed"))?];
    let value = match inside.contains('\\') {
        true => inside.replace("\\\"", "\"").replace("\\\r\n", "").replace("\\\n", "").into(),
        false => inside.into(),
    };
    Ok((Token::Text(value), &text[inside.len() + 2..]))
}

fn split_html(text: &str) -> Result<(Token<'_>, &str), Fault> {
    let mut depth = 0;
    let is_end = |byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    };
    let end =
        text.bytes().position(is_end).ok_or_else(|| Fault::at(text, "a `<` is never closed"))?;
    Ok((Token::Text(text[1..end].into()), &text[end + 1..]))
}
