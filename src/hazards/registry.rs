//! The macro that turns the list of hazards into [`HAZARDS`](super::HAZARDS), three enums and their dispatch.

macro_rules! hazards {
    ($($module:ident::$hazard:ident {
        payloads: [$($payload:ident($payload_type:ident)),*],
        rows: [$($row:ident($row_type:ty)),*],
        categories: [$($category:ident = $info:ident),*]
    })*) => {
        pub const HAZARDS: &[&dyn Hazard] = &[$(&$module::$hazard),*];

        #[cfg(test)]
        pub const SAMPLES: &[&[crate::testing::Sample]] = &[$($module::tests::SAMPLES),*];

        /// What the board keeps of a telegram.
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        pub enum Payload {
            /// The board does not read this type of telegram.
            Nothing,
            $($($payload($module::$payload_type),)*)*
        }

        impl Payload {
            pub fn get(&self) -> Option<&dyn PayloadRules> {
                match self {
                    Self::Nothing => None,
                    $($(Self::$payload(payload) => Some(payload),)*)*
                }
            }
        }

        /// The part of a row that is specific to its hazard.
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        pub enum RowData {
            $($($row($row_type),)*)*
        }

        impl RowData {
            pub fn get(&self) -> &dyn RowText {
                use registry::AsRowText;
                match self {
                    $($(Self::$row(data) => data.as_row_text(),)*)*
                }
            }
        }

        /// A category of rows, which is one array of `status --json`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "camelCase")]
        pub enum Category {
            $($($category,)*)*
        }

        impl Category {
            pub const ALL: [Self; [$($(Category::$category,)*)*].len()] = [$($(Self::$category,)*)*];

            pub fn info(self) -> &'static CategoryInfo {
                match self {
                    $($(Self::$category => &$module::$info,)*)*
                }
            }

            pub fn owner(self) -> &'static dyn Hazard {
                match self {
                    $($(Self::$category => &$module::$hazard,)*)*
                }
            }
        }
    };
}
pub(super) use hazards;

/// A method call finds the row type whether or not it is in a `Box`, which a plain coercion does not.
pub trait AsRowText: super::RowText + Sized {
    fn as_row_text(&self) -> &dyn super::RowText {
        self
    }
}

impl<T: super::RowText> AsRowText for T {}
