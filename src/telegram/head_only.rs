//! The types whose body is not converted.

use super::family::{SchemaId, TypeRow};

pub(super) const SCHEMA: SchemaId = ("hinomi-head", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("気象特別警報報知", "VPNO50", SCHEMA, "Emergency warning notice"),
    ("全般気象解説情報", "VPZJ51", SCHEMA, "National weather commentary"),
    ("地方気象解説情報", "VPCJ51", SCHEMA, "Regional weather commentary"),
    ("府県気象解説情報", "VPFJ51", SCHEMA, "Prefectural weather commentary"),
    ("府県気象防災速報（潮位）", "VPBS51", SCHEMA, "Tide bulletin"),
    ("大雨危険度通知", "VPRN50", SCHEMA, "Heavy rain risk notification"),
    ("警報級の可能性（明日まで）", "VPFD60", SCHEMA, "Chance of warnings, to tomorrow"),
    ("警報級の可能性（明後日以降）", "VPFW60", SCHEMA, "Chance of warnings, later days"),
    ("府県天気予報（Ｒ１）", "VPFD51", SCHEMA, "Prefectural forecast"),
    ("府県週間天気予報", "VPFW50", SCHEMA, "Prefectural weekly forecast"),
];
