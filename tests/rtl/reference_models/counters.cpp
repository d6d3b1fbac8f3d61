#include "counters.hpp"

#include <utility>

namespace bqemu::reference {
namespace {

constexpr std::int64_t kRollover = 0x10000, kSlowdown = 256;

/// CTC or DTC after so many counts at the fast rate, with its slow flag as bit 16.
std::int64_t time_register(std::int64_t counts) {
  counts %= kRollover + kRollover * kSlowdown;
  return counts < kRollover ? counts : kRollover + (counts - kRollover) / kSlowdown;
}

Allowed byte_of(const Tally& tally, bool is_time, int byte) {
  Allowed allowed;
  const Bounds counts = tally.counts();
  for (auto count = counts.least; count <= counts.most && !allowed.all(); ++count) {
    allowed |= only((is_time ? time_register(count) : count) >> 8 * byte);
  }
  return allowed;
}

}  // namespace

void Tally::blur(std::int64_t ticks) {
  sum_.least = std::max<std::int64_t>(sum_.least - ticks * pace_, 0);
  sum_.most += ticks * pace_;
}

Bounds Tally::counts() const {
  const auto margin = leeway_ * pace_;
  return {std::max<std::int64_t>(sum_.least - margin, 0) / per_count_,
          (sum_.most + margin) / per_count_};
}

void Tally::clear() {
  const Bounds cleared = counts();
  if (cleared.least == cleared.most) {
    add_counts(-cleared.least);
  } else {
    sum_ = {0, per_count_ - 1};
    blur(leeway_);
  }
}

void Tally::doubt_fraction(std::int64_t counts) {
  sum_.least -= sum_.least % (counts * per_count_);
}

void Tally::forget_fraction() {
  doubt_fraction();
  sum_.most += per_count_ - 1 - sum_.most % per_count_;
}

Counters::Counters(std::int64_t leeway)
    : ctc(kTimeTicks, leeway),
      dtc(kTimeTicks, leeway),
      scr(8 * kTicksAnHour, allowance::kTimeStepTicks),
      ccr(kCharge, leeway),
      dcr(kCharge, leeway) {}

void Counters::set_temperature(Temperature temperature) {
  std::int64_t eighths_an_hour = 1;
  for (int edge = 0; edge <= 60; edge += 10) {
    if (temperature >= celsius(edge)) eighths_an_hour *= 2;
  }
  scr.set_pace(std::max(std::exchange(scr_rate, eighths_an_hour), eighths_an_hour));
  scr.blur(allowance::kTimeStepTicks);
  scr.set_pace(scr_rate);
}

void Counters::clear(std::uint8_t bits) {
  for (Tally* tally : {&dcr, &ccr, &scr, &dtc, &ctc}) {
    if (bits & 1) tally->clear();
    bits >>= 1;
  }
}

void Counters::doubt_fractions() {
  for (Tally* tally : {&scr, &ccr, &dcr}) tally->doubt_fraction();
  for (Tally* tally : {&ctc, &dtc}) {
    tally->doubt_fraction(tally->counts().least >= kRollover ? kSlowdown : 1);
  }
}

Allowed Counters::read(int byte) const {
  const Tally* const by_address[] = {&ctc, &dtc, &scr, &ccr, &dcr};
  return byte_of(*by_address[byte / 2], byte < 4, byte % 2);
}

Allowed Counters::with_slow_flags(std::uint8_t mode) const {
  const Allowed charge = byte_of(ctc, true, 2), discharge = byte_of(dtc, true, 2);
  Allowed allowed;
  for (const int flags : {0, 1, 2, 3}) {
    if (charge[flags / 2] && discharge[flags % 2]) allowed |= only(mode | flags << 4);
  }
  return allowed;
}

void Flash::begin_page(int first, Duration now) {
  old_page_.assign(bytes_.begin() + first, bytes_.begin() + first + kPage);
  first_ = first;
  begun_ = now;
}

void Flash::erase_page(int first, Duration now) {
  begin_page(first, now);
  std::fill_n(bytes_.begin() + first, kPage, 0xFF);
}

void Flash::lose_power(Duration now) {
  for (int byte = 0; byte < std::ssize(old_page_); ++byte) {
    const Duration due = begun_ + lead_ + byte * 45us;
    if (abs(now - due) < allowance::kFlashRace)
      throw Undecided("power went just as a flash byte was due");
    if (now < due) bytes_[first_ + byte] = old_page_[byte];
  }
  old_page_.clear();
}

}  // namespace bqemu::reference
