//! Declares each setting once, with its default, range and meaning.

use serde::de::DeserializeOwned;
use serde::{Deserializer, Serialize};

/// What is known about one setting besides its type and default.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// The key within its section.
    pub key: &'static str,
    /// What it does, a line at a time.
    pub meaning: &'static [&'static str],
    /// The lowest and highest value of a number.
    pub range: Option<(f64, f64)>,
}

/// A table of the configuration, declared with [`settings!`](crate::settings!).
pub trait Section: Default + Serialize + DeserializeOwned {
    /// What the table is for, a line at a time.
    const MEANING: &'static [&'static str];
    /// Its settings, in order of declaration.
    const SETTINGS: &'static [Setting];

    /// Changes one of those settings.
    fn set<'de, D: Deserializer<'de>>(&mut self, key: &str, value: D) -> Result<(), D::Error>;
}

/// The key of a field, which has `r#` in front if it is a word of Rust's.
#[doc(hidden)]
pub const fn unescaped(field: &'static str) -> &'static str {
    if let [b'r', b'#', ..] = field.as_bytes() { field.split_at(2).1 } else { field }
}

/// Declares a [`Section`]. Each line reads `key: type = default;` or `key: type = default, low,
/// high;`.
#[macro_export]
macro_rules! settings {
    (
        $(#[doc = $section_meaning:literal])+
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $meaning:literal])+
                $key:ident: $type:ty = $default:expr $(, $low:expr, $high:expr)?;
            )+
        }
    ) => {
        $(#[doc = $section_meaning])+
        #[derive(Clone, Debug, PartialEq, ::serde::Serialize, ::serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        $visibility struct $name {
            $($(#[doc = $meaning])+ pub $key: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($key: $default,)+ }
            }
        }

        impl $crate::settings::Section for $name {
            const MEANING: &'static [&'static str] = &[$($section_meaning),+];
            const SETTINGS: &'static [$crate::settings::Setting] = &[$(
                $crate::settings::Setting {
                    key: $crate::settings::unescaped(stringify!($key)),
                    meaning: &[$($meaning),+],
                    range: $crate::settings!(@range $($low, $high)?),
                },
            )+];

            fn set<'de, D: ::serde::Deserializer<'de>>(
                &mut self,
                key: &str,
                value: D,
            ) -> Result<(), D::Error> {
                $(if key == $crate::settings::unescaped(stringify!($key)) {
                    return ::serde::Deserialize::deserialize(value).map(|value| self.$key = value);
                })+
                Err(::serde::de::Error::unknown_field(key, &[]))
            }
        }
    };
    (@range) => { None };
    (@range $low:expr, $high:expr) => { Some(($low as f64, $high as f64)) };
}
