// A counter's bytes are not latched. Two that make a value which it never had are torn, and that
// matters unless the host reads the counter again. The true values come from the chips' probes.

#include <fmt/format.h>

#include <algorithm>

#include <deque>
#include <optional>
#include <utility>

#include "monitor/rules/new_bytes.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// A read is a check of the one before if it starts this soon, or for a slow host within this many
// times what its last transfer took.
constexpr Duration kRecheckTime = 50ms;
constexpr int kRecheckFactor = 5;

// The values that one chip's counter has had lately.
class CounterHistory {
 public:
  explicit CounterHistory(Probe probe) : probe_(std::move(probe)) {}

  void note(Duration time) {
    const auto value = static_cast<std::uint16_t>(probe_.read());
    if (!changes_.empty() && changes_.back().value == value) return;
    if (changes_.size() == kMostChanges) changes_.pop_front();
    changes_.push_back({time, value});
  }

  std::optional<std::uint16_t> at(Duration time) const {
    const auto after = std::ranges::upper_bound(changes_, time, {}, &Change::time);
    if (after == changes_.begin()) return std::nullopt;
    return std::prev(after)->value;
  }

 private:
  static constexpr std::size_t kMostChanges = 256;

  struct Change {
    Duration time;
    std::uint16_t value;
  };

  Probe probe_;
  std::deque<Change> changes_;
};

// Pairs up the host's reads of one counter's bytes.
class CounterReads {
 public:
  CounterReads(const Register& counter, std::vector<CounterHistory> chips, Advise advise)
      : counter_(counter), chips_(std::move(chips)), advise_(std::move(advise)) {}

  void note(Duration time) {
    for (CounterHistory& chip : chips_) chip.note(time);
  }

  void take(const Transfer& transfer, std::size_t index) {
    const std::size_t address = *transfer.address + index;
    if (address != counter_.address && address != counter_.address + 1U) return;
    const Half half{address != counter_.address, transfer.data[index], transfer.start};
    const bool is_recheck = recheck_until_ && transfer.start <= *recheck_until_;
    if (!is_recheck) conclude();
    forget();
    if (first_ && transfer.start > first_->pairs_until) first_.reset();
    if (half.is_high && index > 0) {
      pair({false, transfer.data[index - 1], transfer.start}, half, transfer.end);
    } else if (first_ && first_->is_high != half.is_high && transfer.data.size() == 1) {
      pair(*first_, half, transfer.end);
    } else {
      first_ = half;
      // This may be the end of high, low, high, and so have no part in a later read.
      if (is_recheck && half.is_high)
        first_->pairs_until = recheck_limit(transfer.start, transfer.end);
    }
  }

  /// A write may have cleared the counter.
  void unpair() { first_.reset(); }

  void catch_up(Duration now, Duration last_fall) {
    if (torn_ && now > *recheck_until_ && last_fall <= torn_->time) conclude();
  }

  const std::optional<Advice>& torn() const { return torn_; }

  void forget() {
    torn_.reset();
    recheck_until_.reset();
  }

 private:
  struct Half {
    bool is_high;
    std::uint8_t value;
    Duration start;
    Duration pairs_until = Duration::max();
  };

  static Duration recheck_limit(Duration start, Duration end) {
    return end + std::max(kRecheckTime, kRecheckFactor * (end - start));
  }

  void pair(Half first, Half second, Duration end) {
    first_.reset();
    recheck_until_ = recheck_limit(second.start, end);
    const unsigned high = (first.is_high ? first : second).value;
    const unsigned read = high << 8 | (first.is_high ? second : first).value;
    std::optional<Advice> advice;
    for (const CounterHistory& chip : chips_) {
      const std::optional<unsigned> from = chip.at(first.start), to = chip.at(end);
      if (!from || !to || ((read - *from) & 0xFFFF) <= ((*to - *from) & 0xFFFF)) return;
      if (*from >> 8 == *to >> 8 || high != (first.is_high ? *from : *to) >> 8) continue;
      advice = {.kind = kind::kTornRead,
                .time = end,
                .text = fmt::format(
                    "the host reads {} as 0x{:04X} while it goes from 0x{:04X} to 0x{:04X}, "
                    "as a carry comes between the bytes: read high, low, high, and repeat "
                    "if the high bytes differ",
                    counter_.name, read, *from, *to),
                .address = counter_.address};
    }
    torn_ = advice;
  }

  void conclude() {
    if (torn_) advise_(*torn_);
    torn_.reset();
  }

  Register counter_;
  std::vector<CounterHistory> chips_;
  Advise advise_;
  std::optional<Half> first_;
  std::optional<Advice> torn_;
  std::optional<Duration> recheck_until_;
};

class TornRead final : public DriverRule {
 public:
  TornRead(const Bench& bench, const ChipType& type, const Advise& advise) {
    std::vector<Probe> probes;
    for (std::size_t i = 0; i < bench.chip_count(); ++i) {
      for (Probe& probe : bench.chip(i).probes()) probes.push_back(std::move(probe));
    }
    for (const Register& reg : type.registers) {
      if (reg.bits != 16 || reg.access != Access::Counter) continue;
      std::vector<CounterHistory> chips;
      for (const Probe& probe : probes) {
        if (probe.name == reg.name) chips.emplace_back(probe);
      }
      counters_.emplace_back(reg, std::move(chips), advise);
    }
  }

  void wire_changed(Duration time, const WireState& wire) override {
    if (!std::exchange(line_high_, wire.high) || wire.high) return;
    last_fall_ = time;
    for (CounterReads& counter : counters_) counter.note(time);
  }

  void see(const Transfer& transfer) override {
    if (!transfer.address) return;
    for (std::size_t i = new_bytes_.take(transfer); i < transfer.data.size(); ++i) {
      for (CounterReads& counter : counters_) {
        if (transfer.kind == Transfer::Kind::Read) {
          counter.take(transfer, i);
        } else {
          counter.unpair();
        }
      }
    }
  }

  void catch_up(Duration now) override {
    for (CounterReads& counter : counters_) counter.catch_up(now, last_fall_);
  }

  std::vector<Advice> outstanding() const override {
    std::vector<Advice> all;
    for (const CounterReads& counter : counters_) {
      if (counter.torn()) all.push_back(*counter.torn());
    }
    return all;
  }

  void forget() override {
    for (CounterReads& counter : counters_) counter.forget();
  }

 private:
  std::vector<CounterReads> counters_;
  NewBytes new_bytes_;
  bool line_high_ = true;
  Duration last_fall_{};
};

}  // namespace

std::unique_ptr<DriverRule> make_torn_read_rule(const Bench& bench, const ChipType& type,
                                                const Advise& advise) {
  return std::make_unique<TornRead>(bench, type, advise);
}

}  // namespace bqemu::monitor
