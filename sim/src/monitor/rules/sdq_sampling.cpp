// Judges when an SDQ host looks for the presence pulse, and at the bit in a read slot.

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "monitor/decode/pulse.hpp"
#include "monitor/decode/sample_window.hpp"
#include "monitor/rules/host_samples.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// A sample this early only checks that the line has risen.
constexpr Duration kRiseCheckTo = 5us;

// A sample that finds a presence pulse this early may be the first turn of a loop.
constexpr Duration kFirstPollTo = 25us;

// A UART at 9600 baud samples 52 us after the reset, and again every 104 us.
constexpr Duration kUartSamplesFrom = 45us, kLongestUartBit = 110us;

// A pulse of the host's, and what follows until its next.
struct HostSlot {
  Duration fall{};
  std::optional<Duration> release, rise;
  bool chip_pulled = false;
  HostSamples samples;                       // since the release; after a reset, since the rise
  std::optional<Duration> sample_in_strobe;  // one before the release
  std::optional<Duration> low_sample;        // the first that saw the chip pull

  bool is_reset() const { return release && *release - fall >= shortest_reset(Bus::Sdq); }

  // By then every part's presence pulse, or the longest slot, is over.
  Duration end(const SdqTiming& timing) const {
    if (!is_reset()) return fall + timing.host_zero.most.time;
    return rise.value_or(*release) + timing.presence_delay.most.time +
           timing.presence_low.most.time;
  }
};

bool finds_every_presence(const HostSlot& reset, const TimeRange& window, const PollBurst* early,
                          const PollBurst* late) {
  const Duration origin = *reset.rise;
  if (late != nullptr && late->first <= origin + window.most.time) return true;
  const bool is_uart = early != nullptr && late != nullptr &&
                       early->last >= origin + kUartSamplesFrom &&
                       late->first - early->last <= kLongestUartBit;
  if (is_uart) return true;
  // A loop stops when it has found the pulse, so how long it would go on is not known.
  if (!reset.low_sample || *reset.low_sample >= origin + window.least.time) return false;
  const PollBurst* finder = reset.samples.reaching(*reset.low_sample);
  return (finder != nullptr && finder->first < *reset.low_sample) ||
         *reset.low_sample <= origin + kFirstPollTo;
}

std::vector<Advice> judge_presence(const HostSlot& reset, const SdqTiming& timing) {
  if (!reset.rise) return {};
  const Duration origin = *reset.rise;
  const TimeRange window = presence_window(timing);
  const PollBurst* early = reset.samples.before(origin + window.least.time);
  const PollBurst* late = reset.samples.reaching(origin + window.least.time);
  if (finds_every_presence(reset, window, early, late)) return {};

  const std::string from = to_string(window.least.time), to = to_string(window.most.time);
  const std::string change = fmt::format("sample {} to {} after the reset", from, to);
  const bool missed = reset.chip_pulled && !reset.low_sample;
  const bool too_early =
      early != nullptr &&
      early->last > origin + (late == nullptr ? kRiseCheckTo : timing.presence_delay.least.time);
  std::vector<Advice> all;
  if (too_early) {
    const bool gave_up = early->waited_in_vain();
    all.push_back(
        {kind::kEarlyPresenceSample.of(window.least.symbol), early->last,
         fmt::format("the host {} the presence pulse {} after the reset; some parts start it only "
                     "at {}: {}",
                     gave_up ? "gives up on" : "looks for", roughly(early->last - origin), from,
                     gave_up ? "keep polling until then" : change),
         missed});
  }
  // A host that has found the pulse samples again only to see it end.
  if (late != nullptr && (!too_early || early->high)) {
    all.push_back({kind::kLatePresenceSample.of(window.most.symbol), late->first,
                   fmt::format("the host looks for the presence pulse {} after the reset; some "
                               "parts end it at {}: {}",
                               roughly(late->first - origin), to, change),
                   missed});
  }
  if (all.empty() && reset.chip_pulled) {
    all.push_back(
        {kind::kUnreadPresence, origin, "nobody samples the presence pulse: " + change, true});
  }
  return all;
}

// The chip sends a 1, or nothing: only a slow edge can spoil that. `valid` ends the time in which
// every part's bit can be read.
std::vector<Advice> judge_high_slot(const HostSlot& slot, const TimeLimit& valid) {
  const PollBurst* last = slot.samples.before(Duration::max());
  if (last == nullptr || !slot.rise || last->last >= *slot.rise ||
      *slot.rise > slot.fall + valid.time) {
    return {};
  }
  return {{kind::kSampleBeforeRise.of(valid.symbol), last->last,
           fmt::format("the host samples {} into the slot, and the line rises only at {}: "
                       "sample just before {}, or use a stronger pull-up",
                       roughly(last->last - slot.fall), roughly(*slot.rise - slot.fall),
                       to_string(valid.time)),
           true}};
}

std::vector<Advice> judge_low_slot(const HostSlot& slot, const TimeLimit& valid) {
  const bool is_strobe = *slot.release <= slot.fall + 2 * valid.time;
  const PollBurst* first = is_strobe ? slot.samples.reaching(slot.fall) : nullptr;
  if (first != nullptr) {
    // A strobe that is too long is the decoder's to report.
    if (first->first <= std::max(slot.fall + valid.time, *slot.release)) return {};
    return {{kind::kLateSample.of(valid.symbol), first->first,
             fmt::format("the host samples {} into a read slot; the chip's 0 may be over at "
                         "{}: sample before then",
                         roughly(first->first - slot.fall), to_string(valid.time)),
             !slot.low_sample}};
  }
  if (is_strobe && slot.sample_in_strobe) {
    return {{kind::kSampleInStrobe.of(valid.symbol), *slot.sample_in_strobe,
             "the host samples a read slot while it pulls the line low itself: release the "
             "line first, and sample just before " +
                 to_string(valid.time),
             true}};
  }
  return {{kind::kUnreadBit, slot.fall,
           "the chip sends a 0 that nobody samples: read each byte that it sends, CRCs and "
           "read-backs too, before writing the next",
           true}};
}

class SdqSampling final : public DriverRule {
 public:
  SdqSampling(const SdqTiming& timing, Advise advise)
      : timing_(timing), advise_(std::move(advise)) {}

  void wire_changed(Duration time, const WireState& wire) override {
    const WireState was = std::exchange(wire_, wire);
    const bool pulls = wire.host == HostDrive::Low;
    if (pulls && was.host != HostDrive::Low) {
      conclude();
      if (was.high) slot_ = HostSlot{.fall = time};
      return;
    }
    if (!slot_) return;
    if (!pulls && !slot_->release) {
      slot_->release = time;
      if (slot_->is_reset()) samples_known_ = slot_->chip_pulled = false;
    }
    if (wire.high && slot_->release && !slot_->rise) slot_->rise = time;
    slot_->chip_pulled = slot_->chip_pulled || wire.chip_low;
    if (was.high && !wire.high && !wire.chip_low) forget();  // noise
  }

  void sampled(Duration time, bool high) override {
    if (!slot_ || (slot_->release && time >= slot_->end(timing_))) return;
    samples_known_ = true;
    if (!slot_->release) {
      slot_->sample_in_strobe = time;
    } else if (slot_->rise || !slot_->is_reset()) {
      slot_->samples.add_sample(time, high);
      if (wire_.chip_low && !slot_->low_sample) slot_->low_sample = time;
    }
  }

  void watched(const EdgeWait& wait) override {
    if (!slot_ || !slot_->release || wait.from >= slot_->end(timing_)) return;
    if (slot_->is_reset() && (!slot_->rise || wait.to <= *slot_->rise)) return;
    slot_->samples.add_wait(wait);
    if (wire_.chip_low && !slot_->low_sample) slot_->low_sample = wait.to;
  }

  void expect_samples() override { expects_samples_ = true; }

  void catch_up(Duration now) override {
    if (slot_ && slot_->rise && now >= slot_->end(timing_)) conclude();
  }

  std::vector<Advice> outstanding() const override {
    if (!slot_ || !slot_->release || !(samples_known_ || expects_samples_)) return {};
    if (slot_->is_reset()) return judge_presence(*slot_, timing_);
    if (*slot_->release > slot_->end(timing_)) return {};
    const TimeLimit& valid = timing_.chip_zero.least;
    return slot_->chip_pulled ? judge_low_slot(*slot_, valid) : judge_high_slot(*slot_, valid);
  }

  void forget() override { slot_.reset(); }

 private:
  void conclude() {
    for (const Advice& advice : outstanding()) advise_(advice);
    forget();
  }

  const SdqTiming& timing_;
  Advise advise_;
  WireState wire_;
  std::optional<HostSlot> slot_;
  bool samples_known_ = false;  // the host has sampled since the last reset; a UART's are not seen
  bool expects_samples_ = false;
};

}  // namespace

std::unique_ptr<DriverRule> make_sdq_sampling_rule(const ChipType& type, Advise advise) {
  return std::make_unique<SdqSampling>(type.sdq, std::move(advise));
}

}  // namespace bqemu::monitor
