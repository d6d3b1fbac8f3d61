#include "monitor/rules/hdq_answer.hpp"

#include <fmt/format.h>

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// After a bit's fall every part has ended a 1, and none has ended a 0.
constexpr Duration kBitValidFrom = 50us, kBitValidTo = 80us;

constexpr HdqAnswer::Bit kNoPulse{Duration::max(), Duration::max()};

// When a chip's pulse may fall, after the fall before it.
struct Due {
  std::string_view parameter;
  Duration earliest, latest;
};

struct AnswerTiming {
  Due first_bit, next_bit;
  std::string_view longest_one, shortest_zero;
};

constexpr AnswerTiming kBq2019Answer{
    {"t(RSPS)", 190us, 320us}, {"t(CYCD)", 190us, 250us}, "t(DW1)", "t(DW0)"};
constexpr AnswerTiming kBq2016Answer{
    {"t(RSPS)", 320us, 320us}, {"t(CYCB)", 190us, 250us}, "t(DSUB)", "t(DV)"};

// Judges how the host met one bit of an answer, or waited for one that did not come.
class BitJudge {
 public:
  BitJudge(const HdqAnswer& answer, const AnswerTiming& timing, std::size_t index)
      : answer_(answer),
        timing_(timing),
        index_(index),
        due_(index == 0 ? timing.first_bit : timing.next_bit),
        origin_(index == 0 ? answer.asked : answer.bits[index - 1].fall) {}

  std::optional<Advice> of_pulse(bool over) const {
    const auto [fall, rise] = answer_.bits[index_];
    const PollBurst* burst = answer_.samples.reaching(fall);
    if (burst == nullptr && !over) return std::nullopt;
    if (burst == nullptr) return unseen(nullptr);

    // How much of its pulse the quickest part would have sent unseen.
    const Duration lateness = burst->first - std::min(fall, origin_ + due_.earliest);
    if (burst->first >= rise || lateness > HostSamples::kLongestGap) return unseen(burst);
    const bool measures_width = burst->last >= std::min(rise, fall + kBitValidFrom);
    if (measures_width) return std::nullopt;

    const PollBurst* next = answer_.samples.reaching(burst->last + 1ns);
    if (next == nullptr) return std::nullopt;
    const Duration pause = next->first - burst->last;
    const bool measures_slowly = pause <= HostSamples::kLongestGap && pause < 2 * next->longest_gap;
    if (measures_slowly) return std::nullopt;

    const Duration noticed = std::max(fall, burst->first), sample = next->first - fall;
    if (lateness > 0s && next->first - noticed <= kBitValidTo &&
        next->first - noticed + lateness > kBitValidTo) {
      return late(*burst);
    }
    if (sample >= kBitValidFrom && sample <= kBitValidTo) return std::nullopt;
    return outside_window(sample);
  }

  std::optional<Advice> of_silence() const {
    const PollBurst* last = answer_.samples.before(Duration::max());
    if (!is_vain_wait(last)) return std::nullopt;
    if (last->last < origin_ + due_.latest) return gave_up(*last);
    const PollBurst* first = answer_.samples.reaching(origin_ + due_.earliest);
    if (first->first <= origin_ + due_.earliest + HostSamples::kLongestGap) return std::nullopt;
    return late(*first);
  }

 private:
  bool is_vain_wait(const PollBurst* burst) const {
    return burst != nullptr && burst->waited_in_vain() && burst->last > origin_;
  }

  // The host was not looking when the pulse fell, or could have. `next` is when it looked again.
  Advice unseen(const PollBurst* next) const {
    const PollBurst* previous = answer_.samples.before(answer_.bits[index_].fall);
    if (is_vain_wait(previous) && (next == nullptr || previous->last >= origin_ + due_.earliest)) {
      return gave_up(*previous);
    }
    if (next != nullptr) return late(*next);
    return {"hdq unread", "missed pulse", answer_.bits[index_].fall,
            fmt::format("nobody samples bit {} of the answer, or any after it: wait for each of "
                        "the eight pulses to fall, or end the answer with a break",
                        index_)};
  }

  Advice late(const PollBurst& burst) const {
    const auto [fall, rise] = index_ < answer_.bits.size() ? answer_.bits[index_] : kNoPulse;
    const PollBurst* previous = answer_.samples.before(burst.first);
    const bool polls_slowly = previous != nullptr && previous->last > origin_ + due_.earliest;
    const std::string seen = polls_slowly ? fmt::format("does not look between {} and {}",
                                                        roughly(previous->last - origin_),
                                                        roughly(burst.first - origin_))
                                          : "starts to listen " + roughly(burst.first - origin_);
    const std::string outcome =
        burst.first >= rise  ? fmt::format("misses the pulse at {}", roughly(fall - origin_))
        : burst.first > fall ? fmt::format("misses the fall at {}", roughly(fall - origin_))
                             : "would misread a quicker part";
    return {index_ == 0 ? "hdq late start" : "hdq late bit", due_.parameter, burst.first,
            fmt::format("the host {0} after {1}, and {2}; {3} may start after {4}: {5} from {4} on",
                        seen, origin_name(), outcome, awaited_name(), to_string(due_.earliest),
                        polls_slowly ? "poll at least every 10us" : "release the line and poll")};
  }

  Advice gave_up(const PollBurst& burst) const {
    return {index_ == 0 ? "hdq gave up" : "hdq gave up on a bit", due_.parameter, burst.last,
            fmt::format("the host gives up {0} after {1}; {2} may take {3} to start: keep polling "
                        "until then, by a clock and not by a count of polls",
                        roughly(burst.last - origin_), origin_name(), awaited_name(),
                        to_string(due_.latest))};
  }

  Advice outside_window(Duration sample) const {
    const bool early = sample < kBitValidFrom;
    return {early ? "hdq early sample" : "hdq late sample",
            early ? timing_.longest_one : timing_.shortest_zero, answer_.bits[index_].fall + sample,
            fmt::format("the host samples the chip's bit {} after its fall; {}: sample 50us to "
                        "80us after the fall",
                        roughly(sample),
                        early ? "a 1 may still be low at 50us" : "a 0 may be over at 80us")};
  }

  std::string origin_name() const {
    return index_ == 0 ? "its last bit fell" : fmt::format("the chip's bit {} fell", index_ - 1);
  }

  std::string_view awaited_name() const { return index_ == 0 ? "the answer" : "the next bit"; }

  const HdqAnswer& answer_;
  const AnswerTiming& timing_;
  std::size_t index_;
  const Due& due_;
  Duration origin_;
};

}  // namespace

std::optional<Advice> judge(const HdqAnswer& answer, const ChipType& type, bool over) {
  if (!answer.samples_known) return std::nullopt;
  const AnswerTiming& timing = type.name == "bq2016" ? kBq2016Answer : kBq2019Answer;
  // The host may still be busy with the latest bit.
  for (std::size_t i = 0; i + (over ? 0 : 1) < answer.bits.size(); ++i) {
    if (std::optional<Advice> advice = BitJudge(answer, timing, i).of_pulse(over)) return advice;
  }
  if (!over || answer.bits.size() == HdqAnswer::kBits) return std::nullopt;
  return BitJudge(answer, timing, answer.bits.size()).of_silence();
}

}  // namespace bqemu::monitor
