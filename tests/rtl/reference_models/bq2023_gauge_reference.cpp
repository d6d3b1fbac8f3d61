#include <utility>

#include "bq2023_reference.hpp"

namespace bqemu::reference {
namespace {

using allowance::kTimeStepTicks;
using allowance::kTrimStep;

constexpr std::uint8_t kSlen = 0x40;

int without_alias(int address) {
  return address >= 0x120 ? address & 0xFF : address;
}

}  // namespace

Bounds Backlash::take(Bounds input) {
  const auto gain = [](std::int64_t& to_make_up, std::int64_t amount) {
    const auto gained = std::max<std::int64_t>(amount - to_make_up, 0);
    to_make_up = std::min(to_make_up + gained - amount, Counters::kCharge);
    return gained;
  };
  return {gain(to_make_up_.most, input.least), gain(to_make_up_.least, input.most)};
}

void Backlash::blur(std::int64_t amount) {
  to_make_up_ = {std::max<std::int64_t>(to_make_up_.least - amount, 0),
                 std::min(to_make_up_.most + amount, Counters::kCharge)};
}

bool Bq2023Gauge::exists(int address) {
  return address <= 0x10F || (address & 0xFF) >= 0x20;
}

bool Bq2023Gauge::is_flash(int address) {
  return without_alias(address) < 0xE0 || address == 0x101;
}

bool Bq2023Gauge::write_goes_on_after(int address) {
  return address < 0x100 || address == 0x101 || address == 0x104 || address == 0x105;
}

void Bq2023Gauge::power_on(bool from_backup) {
  if (from_backup) {
    counters_.doubt_fractions();
    for (Backlash* backlash : {&charge_, &discharge_}) backlash->blur(Counters::kCharge);
    for (Tally* tally : {&counters_.ccr, &counters_.dcr}) tally->forget_fraction();
  } else {
    counters_ = Counters{allowance::kSdqByteTicks};
    charge_ = discharge_ = {};
    ram_ = {};
  }
  this_hour_ = Counters{allowance::kSdqByteTicks};
  counters_.set_temperature(inputs_.temperature);
  clr_ = 0x60;
  mode_ = 0x4E;
  sleep_ = Sleep::Awake;
  silent_ticks_ = ticks_on_ = last_trim_tick_ = trim_ = 0;
  trimming_ = true;
  set_paces();
}

void Bq2023Gauge::run(TickRun run) {
  while (run.ticks > 0 && powered()) {
    const auto span = std::min({run.ticks, trimming_ ? 1 : kTicksAnHour - ticks_on_ % kTicksAnHour,
                                kTicksAnHour - silent_ticks_});
    count({span, run.area});
    run.ticks -= span;
    ticks_on_ += span;
    if (trimming_) {
      trim_ += std::clamp(offset_left(), -kTrimStep, kTrimStep);
      trimming_ = offset_left() != 0;
      trim_cut_short_ = false;
      last_trim_tick_ = ticks_on_;
    }
    if (ticks_on_ % kTicksAnHour == 0) trimming_ = true;
    if (inputs_.pdet) silent_ticks_ += span;
    if (silent_ticks_ == kTicksAnHour) end_hour();
  }
}

std::int64_t Bq2023Gauge::trim_doubt() const {
  return kTrimStep * (trimming_ || trim_cut_short_ ? 1 + allowance::kTrimLagSteps : 1);
}

void Bq2023Gauge::count(const TickRun& run) {
  counters_.self_discharge(run.ticks);
  if (!inputs_.pdet || sleep_ == Sleep::Asleep) return;
  const auto over_the_run = [&](std::int64_t least, std::int64_t most) {
    if (sleep_ == Sleep::Maybe) {
      least = std::min<std::int64_t>(least, 0);
      most = std::max<std::int64_t>(most, 0);
    }
    return Bounds{least * run.ticks, most * run.ticks};
  };
  const Bounds mean{divide_down(run.area, kStepArea), divide_up(run.area, kStepArea)};
  counters_.ctc.add(over_the_run(mean.least > 0, mean.most > 0));
  counters_.dtc.add(over_the_run(mean.most < 0, mean.least < 0));

  const Bounds input = over_the_run(mean.least + offset_left() - trim_doubt(),
                                    mean.most + offset_left() + trim_doubt());
  const Bounds in = charge_.take(input), out = discharge_.take({-input.most, -input.least});
  for (Counters* counters : {&counters_, &this_hour_}) {
    counters->ccr.add(in);
    counters->dcr.add(out);
    // Only with the input against it: the doubt alone would round the fraction up again and again.
    if (in.most == 0 && charge_.may_have_reversed()) counters->ccr.forget_fraction();
    if (out.most == 0 && discharge_.may_have_reversed()) counters->dcr.forget_fraction();
  }
}

void Bq2023Gauge::expect(Bounds levels) {
  levels_ = levels;
  set_paces();
}

void Bq2023Gauge::set_paces() {
  const auto pace = [](std::int64_t level) { return std::max<std::int64_t>(level, 0); };
  for (Counters* counters : {&counters_, &this_hour_}) {
    counters->ctc.set_pace(levels_.most > 0);
    counters->dtc.set_pace(levels_.least < 0);
    counters->ccr.set_pace(pace(levels_.most + offset_left() + trim_doubt()));
    counters->dcr.set_pace(pace(-levels_.least - offset_left() + trim_doubt()));
  }
}

void Bq2023Gauge::apply(const Environment& inputs) {
  const bool was_positive = offset_left() > 0;
  const Environment old = std::exchange(inputs_, inputs);
  if (old.offset != inputs.offset && !trimming_ &&
      ticks_on_ - last_trim_tick_ < allowance::kTrimLagSteps) {
    // The chip either follows the new offset now, or leaves it for an hour.
    throw Undecided("the offset changed just as a calibration ended");
  }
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
  set_paces();
}

void Bq2023Gauge::blur(std::int64_t ticks) {
  const auto fastest = std::max(-levels_.least, levels_.most) + std::abs(offset_left());
  for (Backlash* backlash : {&charge_, &discharge_}) backlash->blur(ticks * fastest);
  for (Counters* counters : {&counters_, &this_hour_}) {
    for (Tally* tally : {&counters->ctc, &counters->dtc, &counters->ccr, &counters->dcr}) {
      tally->blur(ticks);
    }
  }
}

void Bq2023Gauge::set_sleep(Sleep sleep) {
  if (std::exchange(sleep_, sleep) == sleep) return;
  if (sleep == Sleep::Asleep && levels_.least != levels_.most) ++reached[rare::kSleep];
  blur(sleep == Sleep::Awake ? allowance::kSdqByteTicks : kTimeStepTicks);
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
  if (silent_ticks_ > kTicksAnHour - kTimeStepTicks) blur(kTimeStepTicks);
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
