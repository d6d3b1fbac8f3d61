// Judges when an SDQ host looks for the presence pulse, and at the bit in a read slot.

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "monitor/decode/pulse.hpp"
#include "monitor/rules/host_samples.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestSlot = 120us, kDataValidTo = 15us;

// After the reset every part's presence pulse has begun, and none has ended; and all have ended.
constexpr Duration kPresentFrom = 60us, kPresentTo = 75us, kPresenceIsOver = 300us;

// A sample this early only checks that the line has risen.
constexpr Duration kRiseCheckTo = 5us, kEarliestPresence = 15us;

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
  Duration end() const {
    return is_reset() ? rise.value_or(*release) + kPresenceIsOver : fall + kLongestSlot;
  }
};

bool finds_every_presence(const HostSlot& reset, const PollBurst* early, const PollBurst* late) {
  const Duration origin = *reset.rise;
  if (late != nullptr && late->first <= origin + kPresentTo) return true;
  const bool is_uart = early != nullptr && late != nullptr &&
                       early->last >= origin + kUartSamplesFrom &&
                       late->first - early->last <= kLongestUartBit;
  if (is_uart) return true;
  // A loop stops when it has found the pulse, so how long it would go on is not known.
  if (!reset.low_sample || *reset.low_sample >= origin + kPresentFrom) return false;
  const PollBurst* finder = reset.samples.reaching(*reset.low_sample);
  return (finder != nullptr && finder->first < *reset.low_sample) ||
         *reset.low_sample <= origin + kFirstPollTo;
}

std::optional<Advice> judge_presence(const HostSlot& reset) {
  if (!reset.rise) return std::nullopt;
  const Duration origin = *reset.rise;
  const PollBurst* early = reset.samples.before(origin + kPresentFrom);
  const PollBurst* late = reset.samples.reaching(origin + kPresentFrom);
  if (finds_every_presence(reset, early, late)) return std::nullopt;

  constexpr std::string_view kChange = "sample 60us to 75us after the reset";
  if (early != nullptr &&
      early->last > origin + (late == nullptr ? kRiseCheckTo : kEarliestPresence)) {
    const bool gave_up = early->waited_in_vain();
    return Advice{
        "sdq early presence", "t(PDH)", early->last,
        fmt::format("the host {} the presence pulse {} after the reset; some parts start it only "
                    "at 60us: {}",
                    gave_up ? "gives up on" : "looks for", roughly(early->last - origin),
                    gave_up ? "keep polling until then" : kChange)};
  }
  if (late != nullptr) {
    return Advice{"sdq late presence", "t(PDL)", late->first,
                  fmt::format("the host looks for the presence pulse {} after the reset; some "
                              "parts end it at 75us: {}",
                              roughly(late->first - origin), kChange)};
  }
  if (!reset.chip_pulled) return std::nullopt;
  return Advice{"sdq unread presence", "missed pulse", origin,
                fmt::format("nobody samples the presence pulse: {}", kChange)};
}

// The chip sends a 1, or nothing: only a slow edge can spoil that.
std::optional<Advice> judge_high_slot(const HostSlot& slot) {
  const PollBurst* last = slot.samples.before(Duration::max());
  if (last == nullptr || !slot.rise || last->last >= *slot.rise ||
      *slot.rise > slot.fall + kDataValidTo) {
    return std::nullopt;
  }
  return Advice{"sdq sample before rise", "t(RDV)", last->last,
                fmt::format("the host samples {} into the slot, and the line rises only at {}: "
                            "sample just before 15us, or use a stronger pull-up",
                            roughly(last->last - slot.fall), roughly(*slot.rise - slot.fall))};
}

std::optional<Advice> judge_low_slot(const HostSlot& slot) {
  const bool is_strobe = *slot.release <= slot.fall + 2 * kDataValidTo;
  const PollBurst* first = is_strobe ? slot.samples.reaching(slot.fall) : nullptr;
  if (first != nullptr) {
    // A strobe that is too long is the decoder's to report.
    if (first->first <= std::max(slot.fall + kDataValidTo, *slot.release)) return std::nullopt;
    return Advice{"sdq late sample", "t(RDV)", first->first,
                  fmt::format("the host samples {} into a read slot; the chip's 0 may be over at "
                              "15us: sample before then",
                              roughly(first->first - slot.fall))};
  }
  if (is_strobe && slot.sample_in_strobe) {
    return Advice{"sdq sample in strobe", "t(RDV)", *slot.sample_in_strobe,
                  "the host samples a read slot while it pulls the line low itself: release the "
                  "line first, and sample just before 15us"};
  }
  return Advice{"sdq unread", "missed pulse", slot.fall,
                "the chip sends a 0 that nobody samples: read each byte that it sends, CRCs and "
                "read-backs too, before writing the next"};
}

class SdqSampling final : public DriverRule {
 public:
  explicit SdqSampling(Advise advise) : advise_(std::move(advise)) {}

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
    if (!slot_ || (slot_->release && time >= slot_->end())) return;
    samples_known_ = true;
    if (!slot_->release) {
      slot_->sample_in_strobe = time;
    } else if (slot_->rise || !slot_->is_reset()) {
      slot_->samples.add_sample(time, high);
      if (wire_.chip_low && !slot_->low_sample) slot_->low_sample = time;
    }
  }

  void watched(const EdgeWait& wait) override {
    if (!slot_ || !slot_->release || wait.from >= slot_->end()) return;
    if (slot_->is_reset() && (!slot_->rise || wait.to <= *slot_->rise)) return;
    slot_->samples.add_wait(wait);
    if (wire_.chip_low && !slot_->low_sample) slot_->low_sample = wait.to;
  }

  void expect_samples() override { expects_samples_ = true; }

  void catch_up(Duration now) override {
    if (slot_ && slot_->rise && now >= slot_->end()) conclude();
  }

  std::vector<Advice> outstanding() const override {
    const std::optional<Advice> advice = verdict();
    return advice ? std::vector{*advice} : std::vector<Advice>{};
  }

  void forget() override { slot_.reset(); }

 private:
  std::optional<Advice> verdict() const {
    if (!slot_ || !slot_->release || !(samples_known_ || expects_samples_)) return std::nullopt;
    if (slot_->is_reset()) return judge_presence(*slot_);
    if (*slot_->release > slot_->end()) return std::nullopt;
    return slot_->chip_pulled ? judge_low_slot(*slot_) : judge_high_slot(*slot_);
  }

  void conclude() {
    if (const std::optional<Advice> advice = verdict()) advise_(*advice);
    forget();
  }

  Advise advise_;
  WireState wire_;
  std::optional<HostSlot> slot_;
  bool samples_known_ = false;  // the host has sampled since the last reset; a UART's are not seen
  bool expects_samples_ = false;
};

}  // namespace

std::unique_ptr<DriverRule> make_sdq_sampling_rule(Advise advise) {
  return std::make_unique<SdqSampling>(std::move(advise));
}

}  // namespace bqemu::monitor
