//! Filter text to an expression, or to a mistake with its place.

use std::ops::Range;

use super::Field;
use super::compare::{Operator, Test};
use super::lexer::{Token, tokens};
use super::search::Search;
use crate::protocol::ProtocolId;

const MAX_NESTING: usize = 64;

/// Plain text to search for, or an expression. Empty text lets everything through.
pub struct Filter(pub(super) Expression);

pub enum Expression {
    All(Vec<Expression>),
    Any(Vec<Expression>),
    Not(Box<Expression>),
    /// Some value of the field passes one of the tests.
    Compare(Field, Vec<Test>),
    Search(Search),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct FilterError {
    pub message: String,
    /// The bytes of the text that are at fault.
    pub place: Range<usize>,
}

struct Parser {
    /// In reverse, so that the next one is popped.
    tokens: Vec<(Token, Range<usize>)>,
    end: usize,
    depth: usize,
}

impl Filter {
    pub fn parse(text: &str) -> Result<Filter, FilterError> {
        if text.trim().is_empty() {
            return Ok(Filter(Expression::All(Vec::new())));
        } else if !is_expression(text) {
            return Ok(Filter(Expression::Search(Search::new(text))));
        }
        let mut parser = Parser { tokens: tokens(text)?.into_iter().rev().collect(), end: text.len(), depth: 0 };
        let expression = parser.any()?;
        match parser.tokens.pop() {
            Some((Token::Sign(")"), place)) => Err(FilterError::new("This bracket closes nothing.", place)),
            Some((_, place)) => {
                Err(FilterError::new("Expected && or || here. Put a value with spaces in quotes.", place))
            }
            None => Ok(Filter(expression)),
        }
    }

    /// The expression that narrows a search or an expression, `first`, by a further one.
    pub fn text_for_both(first: &str, further: &str) -> String {
        let has_choice =
            first.contains("||") || first.split([' ', '(', ')']).any(|word| word.eq_ignore_ascii_case("or"));
        if first.is_empty() {
            further.to_owned()
        } else if !is_expression(first) {
            format!("\"{}\" && {further}", first.replace('\\', "\\\\").replace('"', "\\\""))
        } else if has_choice {
            format!("({first}) && {further}")
        } else if first == further || first.ends_with(&format!("&& {further}")) {
            first.to_owned()
        } else {
            format!("{first} && {further}")
        }
    }

    /// The expression that asks for one value of a field.
    pub fn text_for(field: &str, value: &str) -> String {
        if value.is_empty() {
            field.to_owned()
        } else if value.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
            && value.starts_with(|c: char| c.is_ascii_digit())
        {
            format!("{field} == {value}")
        } else {
            format!("{field} == \"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
        }
    }
}

impl FilterError {
    pub(super) fn new(message: impl Into<String>, place: Range<usize>) -> FilterError {
        FilterError { message: message.into(), place }
    }
}

/// Call-IDs and numbers hold brackets and equals signs too, so the text must begin like an expression.
fn is_expression(text: &str) -> bool {
    let text = text.trim();
    let opened = text.trim_start_matches(['(', ' ']);
    let (word, rest) =
        opened.split_at(opened.find(|c: char| !c.is_alphanumeric() && !"._-".contains(c)).unwrap_or(opened.len()));
    let (is_spaced, rest) = (rest.starts_with(char::is_whitespace), rest.trim_start());
    let is_operator = |word: &str| Operator::named(word).is_some() || word == "in";
    let before_sign = rest.starts_with(['=', '<', '>', '!', '~']);
    if ["&&", "||"].iter().any(|sign| text.contains(sign)) || opened.starts_with(['!', '"']) && !opened.contains("<sip")
    {
        true
    } else if Field::named(word).is_some() || protocol_named(word).is_some() || word.eq_ignore_ascii_case("not") {
        let next_word = rest.split_whitespace().next().unwrap_or_default().to_lowercase();
        rest.is_empty()
            || before_sign
            || rest.starts_with([')', '('])
            || is_operator(&next_word)
            || ["and", "or", "not"].contains(&&*next_word)
            || word == "not"
    } else {
        let has_value = !rest.trim_start_matches(['=', '<', '>', '!', '~']).is_empty() && !rest.contains(['@'])
            || rest.contains('"');
        let is_name = word.starts_with(char::is_alphabetic) && !rest.starts_with("<sip") && !rest.starts_with("<tel");
        let before_word = is_spaced
            && rest
                .split_whitespace()
                .next()
                .is_some_and(|word| ["contains", "matches"].contains(&word) || rest.starts_with("in {"));
        is_name && (before_word || before_sign && (is_spaced || has_value))
    }
}

fn protocol_named(word: &str) -> Option<ProtocolId> {
    ProtocolId::all().find(|protocol| protocol.name().eq_ignore_ascii_case(word))
}

impl Parser {
    /// Takes the next token if it is one of these signs or keywords.
    fn take(&mut self, wanted: &[&str]) -> Option<Range<usize>> {
        let is_wanted = |(token, _): &mut (Token, _)| match token {
            Token::Sign(sign) => wanted.contains(sign),
            Token::Word(word) => wanted.iter().any(|wanted| word.eq_ignore_ascii_case(wanted)),
            Token::Quoted(_) => false,
        };
        self.tokens.pop_if(is_wanted).map(|(_, place)| place)
    }

    fn expected(&self, what: &str) -> FilterError {
        FilterError::new(
            format!("Expected {what}."),
            self.tokens.last().map_or(self.end..self.end, |(_, place)| place.clone()),
        )
    }

    fn any(&mut self) -> Result<Expression, FilterError> {
        let mut options = vec![self.all()?];
        while self.take(&["||", "or"]).is_some() {
            options.push(self.all()?);
        }
        Ok(Expression::Any(options))
    }

    fn all(&mut self) -> Result<Expression, FilterError> {
        let mut conditions = vec![self.condition()?];
        while self.take(&["&&", "and"]).is_some() {
            conditions.push(self.condition()?);
        }
        Ok(Expression::All(conditions))
    }

    fn condition(&mut self) -> Result<Expression, FilterError> {
        self.depth += 1;
        let condition = if self.depth > MAX_NESTING {
            return Err(self.expected("less nesting"));
        } else if self.take(&["!", "not"]).is_some() {
            Expression::Not(Box::new(self.condition()?))
        } else if let Some(opening) = self.take(&["("]) {
            let inner = self.any()?;
            self.take(&[")"]).ok_or_else(|| FilterError::new("This bracket is not closed.", opening))?;
            inner
        } else {
            match self.tokens.pop_if(|(token, _)| !matches!(token, Token::Sign(_))) {
                Some((Token::Word(name), place)) => self.comparison(&name, place)?,
                Some((Token::Quoted(text), _)) => Expression::Search(Search::new(&text)),
                _ => return Err(self.expected("a field name")),
            }
        };
        self.depth -= 1;
        Ok(condition)
    }

    fn comparison(&mut self, name: &str, place: Range<usize>) -> Result<Expression, FilterError> {
        if let Some((protocol, field)) = protocol_named(name).zip(Field::named("protocol")) {
            return Ok(Expression::Compare(field, vec![Test::Is(protocol.name().to_owned())]));
        }
        let field = Field::named(name).ok_or_else(|| {
            let hint = Field::nearest(name)
                .map_or("Put text to search for in quotes.".to_owned(), |near| format!("Did you mean {}?", near.name));
            FilterError::new(format!("There is no field {name}. {hint}"), place)
        })?;
        let operator = match self.tokens.last() {
            Some((Token::Sign(sign), _)) => Operator::named(sign),
            Some((Token::Word(word), _)) => Operator::named(word),
            _ => None,
        };
        let (tests, negated) = if let Some(operator) = operator {
            self.tokens.pop();
            (vec![self.test(&field, operator)?], operator == Operator::Differs)
        } else if self.take(&["not"]).is_some() {
            self.take(&["in"]).ok_or_else(|| self.expected("in"))?;
            (self.set(&field)?, true)
        } else if self.take(&["in"]).is_some() {
            (self.set(&field)?, false)
        } else {
            (vec![Test::Present], false)
        };
        let matching = Expression::Compare(field.clone(), tests);
        // As in Wireshark: the field is there, and none of its values is the one given.
        Ok(if negated {
            Expression::All(vec![Expression::Compare(field, vec![Test::Present]), Expression::Not(Box::new(matching))])
        } else {
            matching
        })
    }

    fn test(&mut self, field: &Field, operator: Operator) -> Result<Test, FilterError> {
        match self.tokens.pop_if(|(token, _)| !matches!(token, Token::Sign(_))) {
            Some((Token::Word(value) | Token::Quoted(value), place)) => {
                Test::new(field, operator, &value).map_err(|message| FilterError::new(message, place))
            }
            _ => Err(self.expected(&format!("a value to compare {} with", field.name))),
        }
    }

    fn set(&mut self, field: &Field) -> Result<Vec<Test>, FilterError> {
        self.take(&["{"]).ok_or_else(|| self.expected("a set such as {404, 480..489}"))?;
        let mut tests = Vec::new();
        while tests.is_empty() || self.take(&["}"]).is_none() {
            tests.push(self.test(field, Operator::Equals)?);
            self.take(&[","]);
        }
        Ok(tests)
    }
}
