//! What the converter of a family of telegrams provides, and the macro that joins the converters.

// Every converter imports this module whole, and needs these too.
pub use macro_rules_attribute::apply;
pub use serde::{Deserialize, Serialize};

pub use super::xml::Node;
pub use super::{CodeName, Head, Str, Time};
pub use crate::lang::Phrase;

macro_rules_attribute::attribute_alias! {
    // A struct of DMDATA's JSON. Its keys are in camel case, and `None` is left out unless it is `#[serialize_always]`.
    #[apply(Json)] =
        #[serde_with::skip_serializing_none]
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "camelCase")];
}

/// The name and version of a JSON schema.
pub type SchemaId = (&'static str, &'static str);
/// Control/Title, type code, schema and English name.
/// Where a range of codes shares one title, the code is only the letters: `VXKO`.
pub type TypeRow = (&'static str, &'static str, SchemaId, &'static str);

/// A telegram in XML, with its head already read.
pub struct Xml<'a> {
    pub head: &'a Head,
    pub headline: Node<'a>,
    pub body: Node<'a>,
    pub type_code: &'static str,
}

pub fn missing_if(is_absent: bool, ja: &'static str, en: &'static str) -> Option<Phrase> {
    is_absent.then(|| Phrase::new(ja, en))
}

/// Each entry names a variant of `Body` and its module. The module must have:
///
/// - `Report`, the body, which serialises to DMDATA's JSON;
/// - `TYPES`, the [`TypeRow`]s of the family;
/// - `read`, which makes a `Report` from [`Xml`];
/// - `missing_part`, which names any required part that is absent, so that a damaged telegram is
///   refused and not read as an all-clear.
macro_rules! families {
    ($($family:ident($module:ident),)*) => {
        /// A cancellation has its family's variant, usually with little but `text` in it.
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[serde(untagged)]
        pub enum Body {
            $($family(Box<$module::Report>),)*
            /// JMA's list of volcano warnings, which is not a telegram and is never XML.
            VolcanoList(Box<volcano_list::Report>),
            /// Any other type. Empty when read from XML; DMDATA's body, untouched, when read from JSON.
            HeadOnly(serde_json::Map<String, serde_json::Value>),
        }

        #[derive(Clone, Copy, PartialEq)]
        enum Family {
            $($family,)*
            VolcanoList,
            HeadOnly,
        }

        const FAMILIES: &[(Family, &[family::TypeRow])] = &[
            $((Family::$family, $module::TYPES),)*
            (Family::VolcanoList, volcano_list::TYPES),
            (Family::HeadOnly, head_only::TYPES),
        ];

        impl Body {
            fn from_xml(family: Family, xml: family::Xml) -> Result<Self, Error> {
                match family {
                    $(Family::$family => Ok(Self::$family($module::read(xml).into())),)*
                    Family::VolcanoList => {
                        Err(Error::VolcanoList(Phrase::new("XML の形式はありません", "it is never XML")))
                    }
                    Family::HeadOnly => Ok(Self::HeadOnly(serde_json::Map::new())),
                }
            }

            fn from_json(family: Family, document: &str) -> Result<Self, Error> {
                match family {
                    $(Family::$family => json::body(document).map(Self::$family),)*
                    Family::VolcanoList => json::body(document).map(Self::VolcanoList),
                    Family::HeadOnly => json::body(document).map(Self::HeadOnly),
                }
            }
        }

        impl Telegram {
            fn missing_part(&self) -> Option<Phrase> {
                match &self.body {
                    Body::VolcanoList(list) => list.missing_part(),
                    _ if self.head.is_cancellation() => None,
                    $(Body::$family(report) => $module::missing_part(report, self.type_code()),)*
                    Body::HeadOnly(_) => None,
                }
            }
        }
    };
}
pub(super) use families;
