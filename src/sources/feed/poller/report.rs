//! Works out a feed's health and publishes it.

use jiff::Timestamp;

use super::{Poller, STREAK};
use crate::lang::{Phrase, phrase, tr};
use crate::sources::byte_counter::day_of;
use crate::sources::feed::shared::Throttle;
use crate::sources::handle::Stopped;
use crate::sources::kinds::{self, HOUR, SUMMARY};
use crate::sources::queue::Listed;
use crate::time::jst;

impl Poller {
    pub(super) async fn report(&mut self) -> Result<(), Stopped> {
        let (now, health) = (self.handle.clock.now(), &self.handle.health);
        let host = self.site.url.host_str().unwrap_or_default();
        let (bytes, throttle) =
            self.shared.spend(host, &health.name, day_of(now), health.bytes_today);
        self.throttle = throttle;
        let spent = || {
            phrase!(
                "このホストから本日 {} GB をダウンロードしました",
                "{} GB downloaded from this host today",
                bytes / 1_000_000_000
            )
        };
        let throttle_notice = match throttle {
            Throttle::None => None,
            Throttle::Slow(least) => Some(spent().and(phrase!(
                "取得を{}秒に1回に減らしています",
                "slowed to one poll in {} s",
                least.as_secs()
            ))),
            Throttle::Pause => Some(spent().and(Phrase::new(
                "アクセス制限を避けるため、24時まで休止します",
                "paused until midnight JST to avoid a block",
            ))),
        };
        let failing = self.queue.report(&mut self.handle);
        let notices = [throttle_notice.clone(), self.refusal.clone(), self.gap_notice(), failing];

        let is_news = |listed: &&Listed| !listed.backfill && now.as_second() - listed.time < HOUR;
        let lacks_news = self.failed_downloads >= STREAK
            && self.queue.failing().filter(is_news).count() >= STREAK as usize;
        let is_paused = throttle == Throttle::Pause;
        let outages = [
            (is_paused, "polling is paused for the rest of the day"),
            (self.short.failures > 0, "the feed cannot be polled"),
            (lacks_news, "new telegrams cannot be fetched"),
        ];
        let outage = outages.into_iter().find_map(|(holds, cause)| holds.then_some(cause));
        if let Some(cause) =
            throttle_notice.filter(|_| is_paused && self.handle.health.down_since.is_none())
        {
            self.handle.record_transient_error(cause);
        }
        self.handle.set_next_try((!is_paused).then(|| self.short.due.max(self.held_until)));
        match (outage, self.handle.health.down_since) {
            (Some(cause), None) => self.handle.mark_down(cause),
            (Some(_), Some(_)) => {}
            (None, _) => self.handle.mark_up(),
        }
        let health = &mut self.handle.health;
        health.notice = notices.into_iter().flatten().reduce(Phrase::and);
        health.received = self.reception.received(|kind| self.cursor.carries(kind));
        health.last_listed = self.cursor.last_listed.and_then(|at| Timestamp::from_second(at).ok());
        health.brings_summaries |=
            self.cursor.lists_summaries && kinds::is_wanted(&self.types, SUMMARY);
        self.handle.publish().await
    }

    fn gap_notice(&self) -> Option<Phrase> {
        let has_tried = self.long.has_been_read || self.long.failures > 0;
        if !has_tried || !(self.site.is_jma || self.cursor.has_long_feed) {
            return None;
        }
        let from =
            self.cursor.outage.as_ref().and_then(|gap| Timestamp::from_second(gap.from).ok());
        let what = match (from, &self.cursor.history) {
            (Some(from), _) => {
                phrase!("{} 以降", "since {} JST", jst(from, "%m-%d %H:%M"))
            }
            (None, Some(_)) => Phrase::new("起動前", "from before the start"),
            (None, None) => return None,
        };
        Some(Phrase::each(|lang| {
            tr!(
                lang,
                "長期フィードで補うまで、{}の電文が欠けているおそれがあります",
                "telegrams {} may be missing until the long feed covers them",
                what.text(lang)
            )
        }))
    }
}
