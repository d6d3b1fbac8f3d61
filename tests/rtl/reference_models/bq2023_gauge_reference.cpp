#include <utility>

#include "bq2023_reference.hpp"

namespace bqemu::reference {
namespace {

constexpr std::int64_t kTrimStep = 8;  // 0.8 uV, which is also the most that calibration leaves
constexpr std::uint8_t kSlen = 0x40;

/// The datasheet's hour of silence is approximate. One time count is the leeway given here.
constexpr std::int64_t kHourLeeway = Counters::kTimeTicks;

int without_alias(int address) {
  return address >= 0x120 ? address & 0xFF : address;
}

}  // namespace

bool Bq2023Gauge::exists(int address) {
  return address <= 0x10F || (address & 0xFF) >= 0x20;
}

bool Bq2023Gauge::is_flash(int address) {
  return without_alias(address) < 0xE0 || address == 0x101;
}

void Bq2023Gauge::power_on(bool from_backup) {
  if (from_backup) {
    counters_.doubt_fractions();
  } else {
    counters_ = Counters{1};
    ram_ = {};
  }
  this_hour_ = Counters{1};
  counters_.set_temperature(inputs_.temperature);
  clr_ = 0x60;
  mode_ = 0x4E;
  sleep_ = Sleep::Awake;
  silent_ticks_ = ticks_on_ = trim_ = 0;
  trimming_ = true;
  set_rates();
}

void Bq2023Gauge::advance_to(Duration time) {
  std::int64_t ticks = time / kTick - now_ / kTick;
  now_ = time;
  while (ticks > 0 && powered()) {
    const auto span = std::min({ticks, trimming_ ? 1 : kTicksAnHour - ticks_on_ % kTicksAnHour,
                                kTicksAnHour - silent_ticks_});
    counters_.run(span);
    this_hour_.run(span);
    ticks -= span;
    ticks_on_ += span;
    if (trimming_) {
      trim_ += std::clamp(offset_left(), -kTrimStep, kTrimStep);
      trimming_ = offset_left() != 0;
      trim_cut_short_ = false;
    }
    if (ticks_on_ % kTicksAnHour == 0) trimming_ = true;
    if (inputs_.pdet) silent_ticks_ += span;
    if (silent_ticks_ == kTicksAnHour) end_hour();
    set_rates();
  }
}

void Bq2023Gauge::set_rates() {
  const auto sense =
      std::clamp(steps_of(inputs_.sense), -Counters::kFullScale, Counters::kFullScale);
  const bool may_count = inputs_.pdet && sleep_ != Sleep::Asleep;
  const bool must_count = inputs_.pdet && sleep_ == Sleep::Awake;
  const auto rate = [&](std::int64_t middle, std::int64_t margin) {
    return Bounds{must_count * std::max<std::int64_t>(middle - margin, 0),
                  may_count * std::max<std::int64_t>(middle + margin, 0)};
  };
  // A trim on its way may be a tick or two ahead of this one, or behind.
  const auto doubt = trimming_ || trim_cut_short_ ? 3 * kTrimStep : kTrimStep;
  for (Counters* counters : {&counters_, &this_hour_}) {
    counters->ctc.set_rate(rate(sense > 0, 0));
    counters->dtc.set_rate(rate(sense < 0, 0));
    counters->ccr.set_rate(rate(sense + offset_left(), doubt));
    counters->dcr.set_rate(rate(-sense - offset_left(), doubt));
  }
}

void Bq2023Gauge::apply(const Environment& inputs) {
  const bool was_positive = offset_left() > 0;
  const Environment old = std::exchange(inputs_, inputs);
  if (trimming_ && was_positive != (offset_left() > 0)) {
    // A calibration ends at a change of sign, whatever caused it.
    trimming_ = false;
    trim_cut_short_ = true;
  }
  if (old.supply != inputs.supply) {
    if (powered()) return power_on(old.supply == Supply::Backup);
    flash_.lose_power(now_);
  }
  if (old.temperature != inputs.temperature) counters_.set_temperature(inputs.temperature);
  if (inputs.pdet && !old.pdet) {
    if (!(mode_ & kSlen)) sleep_ = Sleep::Awake;
    mode_ |= kSlen;
    start_hour();
  }
  set_rates();
}

void Bq2023Gauge::blur(std::int64_t ticks) {
  for (Counters* counters : {&counters_, &this_hour_}) {
    for (Tally* tally : {&counters->ctc, &counters->dtc, &counters->ccr, &counters->dcr}) {
      tally->blur(ticks);
    }
  }
}

void Bq2023Gauge::set_sleep(Sleep sleep) {
  if (std::exchange(sleep_, sleep) == sleep) return;
  set_rates();
  blur(sleep == Sleep::Awake ? 1 : kHourLeeway);
}

void Bq2023Gauge::start_hour() {
  silent_ticks_ = 0;
  this_hour_.clear(0x03);
}

void Bq2023Gauge::end_hour() {
  const int level = mode_ >> 1 & 7;
  const Bounds in = this_hour_.ccr.counts(), out = this_hour_.dcr.counts();
  if ((mode_ & kSlen) && sleep_ != Sleep::Asleep) {
    if (level == 0 || in.most + out.most < 8 - level) {
      set_sleep(Sleep::Asleep);
    } else if (in.least + out.least < 8 - level) {
      set_sleep(Sleep::Maybe);
    }
  }
  start_hour();
}

void Bq2023Gauge::edge() {
  if (!inputs_.pdet) return;
  if (silent_ticks_ > kTicksAnHour - kHourLeeway) blur(kHourLeeway);
  set_sleep(Sleep::Awake);
  start_hour();
}

Allowed Bq2023Gauge::read(int address) const {
  address = without_alias(address);
  if (address < 0xE0) return only(flash_[address]);
  if (address < 0x100) return only(ram_[address - 0xE0]);
  const auto quarter_kelvins = inputs_.temperature.millikelvin / 250;
  switch (address) {
    case 0x100: return only(0);
    case 0x101: return only(flash_[kFed]);
    case 0x102: return only(quarter_kelvins);
    case 0x103: return only(quarter_kelvins >> 8);
    case 0x104: return only(clr_);
    case 0x105: return counters_.with_slow_flags(mode_);
    default: return counters_.read(address - 0x106);
  }
}

void Bq2023Gauge::write(int address, std::uint8_t value) {
  address = without_alias(address);
  if (address < 0xE0) {
    if (!locked(address)) flash_[address] &= value;
  } else if (address < 0x100) {
    ram_[address - 0xE0] = value;
  } else if (address == 0x101) {
    flash_[kFed] &= value;
  } else if (address == 0x104) {
    clr_ = value & 0x60;
    counters_.clear(value);
  } else if (address == 0x105) {
    mode_ = value & 0x4E;
  }
}

void Bq2023Gauge::erase(int code) {
  if (code < 0xE0 && code % Flash::kPage == 0 && !locked(code)) flash_.erase_page(code, now_);
}

}  // namespace bqemu::reference
