//! Why a request failed. The libraries speak English only, so the Japanese names the kind of failure.

use std::error::Error;

use reqwest::StatusCode;

use crate::lang::Phrase;

/// The English text is that of the innermost error, which names the cause and, unlike the outer errors, has no URL.
pub fn root_cause(error: &(dyn Error + 'static)) -> Phrase {
    let root = std::iter::successors(Some(error), |&it| it.source()).last().unwrap_or(error);
    let en = root.to_string();
    let lower = en.to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| lower.contains(word));
    let ja = match root.downcast_ref::<std::io::Error>() {
        _ if says(&["lookup address", "no such host"]) => "ホスト名からアドレスを調べられません",
        Some(error) if error.raw_os_error().is_some() => return error.into(),
        _ if says(&["certificate"]) => "サーバーの証明書を確認できません",
        _ if says(&["tls", "corrupt message", "fatal alert"]) => {
            "暗号化（TLS）した接続ができません"
        }
        _ if says(&["timed out", "deadline"]) => "時間切れです",
        _ if says(&["tunnel", "proxy"]) => "プロキシを通れません",
        _ if says(&["closed", "reset", "eof", "end of file", "incomplete"]) => {
            "接続が途中で切れました"
        }
        _ => "通信に失敗しました",
    };
    Phrase::new(ja, en)
}

pub fn answered(status: StatusCode) -> Phrase {
    let meaning = match status.as_u16() {
        300..=399 => "（別のアドレスへの転送）",
        401 | 407 => "（認証が必要）",
        403 => "（アクセス拒否）",
        404 | 410 => "（そのアドレスはありません）",
        429 => "（要求が多すぎます）",
        400..=499 => "（要求を受け付けません）",
        500..=599 => "（サーバー側の障害）",
        _ => "",
    };
    Phrase::new(
        format!("サーバーの応答は {}{meaning}", status.as_u16()),
        format!("the server answered {status}"),
    )
}
