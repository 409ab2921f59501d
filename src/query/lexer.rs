//! Filter text to tokens.

use std::ops::Range;

use super::FilterError;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A field name, a keyword, or a value without quotes.
    Word(String),
    Quoted(String),
    Sign(&'static str),
}

/// Longer signs stand before those that they begin with.
const SIGNS: [&str; 16] = ["&&", "||", "==", "!=", "<=", ">=", "=", "<", ">", "!", "~", "(", ")", "{", "}", ","];
/// Text pasted from a document has curly ones.
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

pub fn tokens(text: &str) -> Result<Vec<(Token, Range<usize>)>, FilterError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, len) = if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
            (Token::Sign(sign), sign.len())
        } else if let Some((_, closing)) = QUOTES.into_iter().find(|quotes| quotes.0 == first) {
            quoted(rest, closing)
                .ok_or_else(|| FilterError::new("This quotation mark is not closed.", start..text.len()))?
        } else if first == '&' || first == '|' {
            return Err(FilterError::new(format!("Write {first}{first} here."), start..start + 1));
        } else {
            let len = rest.find(|c: char| c.is_whitespace() || "&|=!<>~(){},\"".contains(c)).unwrap_or(rest.len());
            (Token::Word(rest[..len].to_owned()), len)
        };
        tokens.push((token, start..start + len));
        rest = rest[len..].trim_start();
    }
    Ok(tokens)
}

/// A backslash escapes only the quote and itself, so that regular expressions need no doubling.
fn quoted(text: &str, closing: char) -> Option<(Token, usize)> {
    let mut value = String::new();
    let mut chars = text.char_indices().skip(1).peekable();
    loop {
        match chars.next()? {
            (at, c) if c == closing => return Some((Token::Quoted(value), at + c.len_utf8())),
            (_, '\\') => {
                value.push(chars.next_if(|&(_, next)| next == closing || next == '\\').map_or('\\', |(_, next)| next))
            }
            (_, c) => value.push(c),
        }
    }
}
