//! The help page: every key, and what the marks and colours mean.

use super::GROUPS;
use crate::document::{Block, Cell, Doc};
use crate::hazards::Urgency;
use crate::hazards::volcano::level_tone;
use crate::lang::{Lang, tr};

pub fn help(lang: Lang) -> Doc {
    let mut doc = Doc::new();
    for (title, bindings) in GROUPS {
        doc.push(Block::Heading(lang.pick(title.0, title.1).to_owned()));
        doc.extend(bindings.iter().filter(|it| !it.help.0.is_empty()).map(|it| {
            Block::Field(
                format!("{:<9}", it.keys),
                vec![Cell::plain(lang.pick(it.help.0, it.help.1))],
            )
        }));
    }
    doc.push(Block::Heading(tr!(lang, "印と色", "Marks and colours")));
    let levels = [
        tr!(lang, "L2 注意報", "L2 advisory"),
        tr!(lang, "L3 警報", "L3 warning"),
        tr!(lang, "L4 危険警報", "L4 urgent"),
        tr!(lang, "L5 特別警報", "L5 emergency"),
    ];
    let levels =
        (2..).zip(levels).map(|(level, text)| Cell::new(text, Urgency::of_number(level).tone()));
    doc.push(Block::Field(tr!(lang, "警戒レベル", "Alert levels"), levels.collect()));
    let levels = (1..=5).map(|level| Cell::new(format!("L{level}"), level_tone(level)));
    doc.push(Block::Field(tr!(lang, "噴火警戒レベル", "Volcanic levels"), levels.collect()));
    let legend = [
        (
            ("新 上 下", "NEW UP DOWN"),
            (
                "発表、引上げ、引下げ。確認済みにするまで残ります",
                "Issued, raised, lowered. A mark stays until you mark it seen",
            ),
        ),
        (
            ("雷[新]", "Fog[NEW]"),
            (
                "行頭の印は最初の警報のもの。ほかの警報の印は、その直後に付きます",
                "A line's mark is for its first warning. Another warning's mark follows that warning",
            ),
        ),
        (("解", "END"), ("解除", "Lifted")),
        (
            ("消 了", "VOID OVER"),
            (
                "電文の取消、期限切れ。どちらも安全の宣言ではありません",
                "Its telegram was cancelled, or its time ran out. Neither is an all-clear",
            ),
        ),
        (
            ("雷 強風", "Fog Wind"),
            ("現象名だけのものは注意報です", "A hazard with no level or word is an advisory"),
        ),
        (
            ("?", "?"),
            (
                "新旧の電文が食い違っています。Enter で両方を表示",
                "Doubtful: old and new telegrams disagree. Enter shows both",
            ),
        ),
        (
            ("~", "~"),
            (
                "現況不明: 受信の欠落、続報なし、取消のため、今もそうか分かりません",
                "Unconfirmed: after a gap in reception, a long silence or a cancellation, it may no longer be so",
            ),
        ),
        (
            ("14:05から", "since 14:05"),
            (
                "その行が今のレベルになった時刻。狭い枠では 14:05-",
                "Since when the row has been at its level; 14:05- in a narrow pane",
            ),
        ),
        (
            ("↓12", "↓12"),
            (
                "枠に入らない行の数と、そのうち最も重いもの",
                "How many lines do not fit the pane, and the worst of them",
            ),
        ),
        (
            ("+ ↑ ↓ x -", "+ ↑ ↓ x -"),
            (
                "自分の地域のページ: 発表、引上げ、引下げ・解除、取消・期限切れ、発表なし",
                "On the page of your places: issued, raised, lowered or lifted, void or over, and nothing in force",
            ),
        ),
    ];
    doc.extend(legend.map(|(label, text)| {
        Block::Field(
            lang.pick(label.0, label.1).into(),
            vec![Cell::plain(lang.pick(text.0, text.1))],
        )
    }));
    doc.push(Block::Heading("hinomi".into()));
    doc.push(Block::Text(tr!(
        lang,
        "気象庁の防災情報XMLを加工して表示しています。公式の警報伝達手段ではありません。時刻は日本時間です。",
        "It shows the Japan Meteorological Agency's telegrams, processed. It is not an official warning channel. Times are JST."
    )));
    doc
}
