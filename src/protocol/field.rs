//! How a protocol names the fields that can be read from its messages.

use crate::base::layer::Layer;

/// A name that ends in `*` stands for a family, such as any header.
#[derive(Clone, Copy, Debug)]
pub struct FieldSpec {
    pub name: &'static str,
    pub kind: FieldType,
    pub help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldType {
    Text,
    Number,
    Address,
    /// Seconds since 1970.
    Time,
    /// Seconds.
    Duration,
}

impl FieldSpec {
    pub const fn new(name: &'static str, kind: FieldType, help: &'static str) -> Self {
        FieldSpec { name, kind, help }
    }
}

impl FieldType {
    pub fn name(self) -> &'static str {
        match self {
            FieldType::Text => "text",
            FieldType::Number => "number",
            FieldType::Address => "address",
            FieldType::Time => "time",
            FieldType::Duration => "duration",
        }
    }
}

/// Reports the value of each item that is marked as the field `name`.
pub fn read_from_layers(layers: &[Layer], name: &str, found: &mut dyn FnMut(&str)) {
    for layer in layers {
        layer.visit(&mut |item| {
            if item.field.as_deref() == Some(name) {
                found(&item.value);
            }
        });
    }
}
