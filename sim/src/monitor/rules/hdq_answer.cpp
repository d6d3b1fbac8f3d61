#include "monitor/rules/hdq_answer.hpp"

#include <fmt/format.h>

#include <optional>

#include "monitor/decode/pulse.hpp"
#include "monitor/decode/sample_window.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

constexpr HdqAnswer::Bit kNoPulse{Duration::max(), Duration::max()};

// Judges how the host met one bit of an answer, or waited for one that did not come.
class BitJudge {
 public:
  BitJudge(const HdqAnswer& answer, const HdqTiming& timing, std::size_t index)
      : answer_(answer),
        index_(index),
        valid_(bit_window(timing)),
        due_(index == 0 ? timing.listen : timing.chip_cycle),
        origin_(index == 0 ? answer.asked : answer.bits[index - 1].fall),
        bit_(index < answer.bits.size() ? answer.bits[index] : kNoPulse),
        burst_(answer.samples.reaching(bit_.fall)) {}

  // Whether the host was polling as the pulse fell, so that it knows when to sample.
  bool saw_the_fall() const { return burst_ != nullptr && burst_->first < bit_.fall; }

  // Whether the host has stopped polling before every part would have started the pulse.
  std::optional<Advice> of_patience() const {
    const PollBurst* previous = answer_.samples.before(bit_.fall);
    if (saw_the_fall() || !is_vain_wait(previous)) return std::nullopt;
    const bool is_pause = burst_ != nullptr && (previous->last < earliest() || is_in_time());
    if (is_pause || (bit_.fall == kNoPulse.fall && previous->last >= origin_ + due_.most.time)) {
      return std::nullopt;
    }
    return gave_up(*previous);
  }

  // Whether it was polling by the time at which the quickest part starts the pulse.
  std::optional<Advice> of_listening() const {
    if (bit_.fall == kNoPulse.fall) return of_vain_wait();
    if (burst_ == nullptr) return unread();
    return !is_in_time() || is_sample_delayed() ? std::optional(late(*burst_)) : std::nullopt;
  }

  // The same for a host that polled and found no pulse.
  std::optional<Advice> of_vain_wait() const {
    const PollBurst* first = answer_.samples.reaching(earliest());
    const bool waited = is_vain_wait(answer_.samples.before(bit_.fall));
    if (!waited || first == nullptr || first->first >= bit_.fall ||
        first->first <= earliest() + HostSamples::kLongestGap)
      return std::nullopt;
    return late(*first);
  }

  std::optional<Advice> of_sample() const {
    const std::optional<Duration> sample = sample_delay();
    if (!sample || (*sample >= valid_.least.time && *sample <= valid_.most.time))
      return std::nullopt;
    return is_sample_delayed() ? std::nullopt : std::optional(outside_window(*sample));
  }

  // From the fall to the sample that gives the bit its value. Nothing if the host measures the
  // pulse's width, or has missed the pulse.
  std::optional<Duration> sample_delay() const {
    if (burst_ == nullptr || !(saw_the_fall() || is_in_time())) return std::nullopt;
    if (burst_->last >= std::min(bit_.rise, bit_.fall + valid_.least.time)) return std::nullopt;
    const PollBurst* next = answer_.samples.reaching(burst_->last + 1ns);
    if (next == nullptr) return std::nullopt;
    const Duration pause = next->first - burst_->last;
    const bool measures_slowly = pause <= HostSamples::kLongestGap && pause < 2 * next->longest_gap;
    return measures_slowly ? std::nullopt : std::optional(next->first - bit_.fall);
  }

 private:
  Duration earliest() const { return origin_ + due_.least.time; }

  // How much of its pulse the quickest part would have sent unseen.
  Duration lateness() const { return burst_->first - std::min(bit_.fall, earliest()); }

  bool is_in_time() const {
    return burst_->first < bit_.rise && lateness() <= HostSamples::kLongestGap;
  }

  // The host's delay is right, but it starts too late to end within the quickest part's window.
  bool is_sample_delayed() const {
    const std::optional<Duration> sample = sample_delay();
    if (!sample || !is_in_time() || lateness() <= 0s) return false;
    const Duration delay = bit_.fall + *sample - std::max(bit_.fall, burst_->first);
    return delay <= valid_.most.time && delay + lateness() > valid_.most.time;
  }

  bool is_vain_wait(const PollBurst* burst) const {
    return burst != nullptr && burst->waited_in_vain() && burst->last > origin_;
  }

  Advice unread() const {
    return {kind::kUnreadBit, bit_.fall,
            fmt::format("nobody samples bit {} of the answer, or any after it: wait for each of "
                        "the eight pulses to fall, or end the answer with a break",
                        index_),
            true};
  }

  Advice late(const PollBurst& burst) const {
    const PollBurst* previous = answer_.samples.before(burst.first);
    const bool polls_slowly = previous != nullptr && previous->last > earliest();
    const std::string seen = polls_slowly ? fmt::format("does not look between {} and {}",
                                                        roughly(previous->last - origin_),
                                                        roughly(burst.first - origin_))
                                          : "starts to listen " + roughly(burst.first - origin_);
    const std::string outcome =
        burst.first >= bit_.rise
            ? fmt::format("misses the pulse at {}", roughly(bit_.fall - origin_))
        : burst.first > bit_.fall
            ? fmt::format("misses the fall at {}", roughly(bit_.fall - origin_))
            : "would misread a quicker part";
    const WarningKind fault = polls_slowly  ? kind::kSlowPolling
                              : index_ == 0 ? kind::kLateListen
                                            : kind::kLateListenForBit;
    return {fault.of(due_.least.symbol), burst.first,
            fmt::format("the host {0} after {1}, and {2}; {3} may start after {4}: {5} from {4} on",
                        seen, origin_name(), outcome, awaited_name(), to_string(due_.least.time),
                        polls_slowly ? "poll at least every 10us" : "release the line and poll"),
            burst.first > bit_.fall};
  }

  Advice gave_up(const PollBurst& burst) const {
    return {(index_ == 0 ? kind::kGaveUp : kind::kGaveUpOnBit).of(due_.most.symbol), burst.last,
            fmt::format("the host gives up {0} after {1}; {2} may take {3} to start: keep polling "
                        "until then, by a clock and not by a count of polls",
                        roughly(burst.last - origin_), origin_name(), awaited_name(),
                        to_string(due_.most.time)),
            true};
  }

  Advice outside_window(Duration sample) const {
    const bool early = sample < valid_.least.time;
    const bool is_one = bit_.rise - bit_.fall < shortest_zero(Bus::Hdq);
    const std::string from = to_string(valid_.least.time), to = to_string(valid_.most.time);
    return {early ? kind::kEarlySample.of(valid_.least.symbol)
                  : kind::kLateSample.of(valid_.most.symbol),
            bit_.fall + sample,
            fmt::format("the host samples the chip's bit {} after its fall; {}: sample {} to "
                        "{} after the fall",
                        roughly(sample),
                        early ? "a 1 may still be low at " + from : "a 0 may be over at " + to,
                        from, to),
            (bit_.fall + sample >= bit_.rise) != is_one};
  }

  std::string origin_name() const {
    return index_ == 0 ? "its last bit fell" : fmt::format("the chip's bit {} fell", index_ - 1);
  }

  std::string_view awaited_name() const { return index_ == 0 ? "the answer" : "the next bit"; }

  const HdqAnswer& answer_;
  std::size_t index_;
  TimeRange valid_;  // for a sample, after the fall
  TimeRange due_;    // for the fall, after `origin_`
  Duration origin_;
  HdqAnswer::Bit bit_;
  const PollBurst* burst_;  // the first that goes on until the fall, or null
};

void add_once(std::vector<Advice>& all, const std::optional<Advice>& advice) {
  if (!advice) return;
  const auto same =
      std::ranges::find(all, advice->kind.id, [](const Advice& other) { return other.kind.id; });
  if (same == all.end()) return all.push_back(*advice);
  same->misreads = same->misreads || advice->misreads;
}

}  // namespace

std::vector<Advice> judge(const HdqAnswer& answer, const HdqTiming& timing, bool over) {
  if (!answer.samples_known) return {};
  std::vector<Advice> all;
  bool in_step = true;  // if not, whatever it misses follows from what it has missed before
  // Until it is over, the host may still be busy with the latest bit.
  const std::size_t sent = answer.bits.size();
  const std::size_t bits =
      over ? std::min(sent + 1, HdqAnswer::kBits) : std::max<std::size_t>(sent, 1) - 1;
  for (std::size_t i = 0; i < bits; ++i) {
    if (!over && answer.samples.reaching(answer.bits[i].fall) == nullptr) break;
    const BitJudge bit(answer, timing, i);
    const std::optional<Advice> gave_up = bit.of_patience();
    const std::optional<Advice> late = gave_up ? bit.of_vain_wait() : bit.of_listening();
    if (in_step) add_once(all, late);
    if (in_step || bit.saw_the_fall()) add_once(all, bit.of_sample());
    add_once(all, gave_up);
    in_step = bit.saw_the_fall() || (in_step && !gave_up && !late);
    if (bit.sample_delay() >= timing.chip_cycle.least.time) in_step = false;
  }
  return all;
}

}  // namespace bqemu::monitor
