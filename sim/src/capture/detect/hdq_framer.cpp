#include <algorithm>
#include <array>
#include <utility>

#include "capture/detect/framer.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kByte = 8, kTransferBits = 2 * kByte, kWideTransferBits = 3 * kByte;

// How one side makes a byte. Each time is a median.
struct Style {
  std::array<std::optional<Duration>, 3> times;  // of a 0, a 1 and the cycle
  Duration jitter{};                             // of the low times

  Duration distance(const Style& other) const {
    Duration most{};
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (!times[i] || !other.times[i]) continue;
      most = std::max(most, std::chrono::abs(*times[i] - *other.times[i]));
    }
    return most;
  }
};

// Finds where each transfer ends: an answer may be late, wide or missing, and no break need follow.
class HdqFramer final : public Framer {
 public:
  using Framer::Framer;

 private:
  std::size_t look_ahead() const override { return kWideTransferBits + 1; }

  std::size_t frame() override {
    if (is_reset(0)) {
      out_of_step_ = 0;
      after_break_ = true;
      return 1;
    }
    if (out_of_step_ > 0) {
      --out_of_step_;
      pulses_[0]->role = Pulse::Role::OutOfStep;
      return 1;
    }
    if (pulses_[0]->starter != Party::Unknown) return 1;  // the recorder has told
    const std::size_t framed = frame_transfer();
    after_break_ = false;
    return framed;
  }

  // How many bits, up to a byte, follow each other from `first` with less than `gap` between them.
  std::size_t bits_from(std::size_t first, Duration gap = kLongestRun) const {
    std::size_t end = first;
    while (end < std::min(pulses_.size(), first + kByte) && !is_reset(end) &&
           (end == first || gap_after(end - 1) < gap)) {
      ++end;
    }
    return end - first;
  }

  std::size_t frame_transfer() {
    const std::size_t command = bits_from(0);
    if (command < kByte) return command;
    const bool writes = is_one(kByte - 1);
    if (!writes && has_overlong_answer()) {
      for (std::size_t i = kByte; i < kTransferBits; ++i) pulses_[i]->role = Pulse::Role::Answer;
      return kTransferBits;
    }
    const std::size_t data = writes ? bits_from(kByte) : frame_answer();
    if (data < kByte || !(writes ? is_wide_write() : is_wide_answer())) return kByte + data;
    pulses_[kTransferBits - 1]->continues = true;
    return kWideTransferBits;
  }

  // How many bits of an answer follow the read command.
  std::size_t frame_answer() {
    const std::size_t bits = bits_from(kByte, monitor::kAnswerOver);
    const Duration delay = gap_after(kByte - 1);
    if (bits == 0 || delay < monitor::kAnswerLate) return bits;
    const bool whole = bits == kByte || kByte + bits == pulses_.size();
    if (delay > kLongestWait || (!whole && delay >= monitor::kAnswerOver) ||
        is_next_command(bits)) {
      pulses_[kByte]->starter = Party::Host;
      return 0;
    }
    pulses_[kByte - 1]->continues = true;
    return bits;
  }

  // Late bits are the host's if they look so, unless it is seen to start each command with a break.
  bool is_next_command(std::size_t bits) const {
    const Style host = style_of(0, kByte);
    if (style_of(kByte, bits).distance(host) > tolerance(host)) return false;
    // Where an answer may be of any lateness, a wrong guess would hide that none came.
    if (statistics_.type->hdq.response.most.time == kLongestRun) return true;
    bool repeats = true;
    for (std::size_t i = 0; i < bits; ++i) repeats = repeats && is_one(i) == is_one(kByte + i);
    return repeats || !after_break_ || bits_from(kByte + bits) > 0;
  }

  // Eight pulses at one pace, whose 0s are all as long as a break, and shorter than a cycle can be.
  bool has_overlong_answer() const {
    if (pulses_.size() < kTransferBits || gap_after(kByte - 1) >= monitor::kAnswerOver)
      return false;
    std::size_t overlong = 0;
    for (std::size_t i = kByte; i < kTransferBits; ++i) {
      const bool keeps_pace =
          i + 1 == kTransferBits || statistics_.is_near(gap_after(i), gap_after(kByte));
      if (!keeps_pace || (!is_one(i) && !is_reset(i))) return false;
      if (is_reset(i)) ++overlong;
    }
    return overlong > 0 && gap_after(kByte) < monitor::kAnswerLate &&
           bits_from(kTransferBits, monitor::kAnswerLate) % kByte == 0;
  }

  // Whether a whole third byte follows the second at its pace, as far as t(CYCD) lets that vary.
  bool third_byte_keeps_pace() const {
    const Duration cycle = *style_of(kByte, kByte).times.back();
    return bits_from(kTransferBits, monitor::kAnswerOver) == kByte &&
           monitor::is_near(gap_after(kTransferBits - 1), cycle, cycle / 4);
  }

  // Whether nothing follows the third byte, as something would if that were a command.
  bool ends_after_third_byte() const {
    return gap_after(kWideTransferBits - 1) >= monitor::kAnswerOver ||
           (pulses_.size() > kWideTransferBits && is_reset(kWideTransferBits));
  }

  bool is_wide_write() const { return statistics_.wide && bits_from(kTransferBits) == kByte; }

  bool is_wide_answer() const {
    if (!third_byte_keeps_pace()) return false;
    const Style host = style_of(0, kByte), third = style_of(kTransferBits, kByte);
    const Duration from_host = third.distance(host),
                   from_chip = third.distance(style_of(kByte, kByte));
    if (std::chrono::abs(from_host - from_chip) > tolerance(host)) return from_chip < from_host;
    return statistics_.wide || ends_after_third_byte();
  }

  Duration tolerance(const Style& host) const { return statistics_.slack + host.jitter + 1us; }

  Style style_of(std::size_t first, std::size_t bits) const {
    std::array<std::vector<Duration>, 3> times;
    for (std::size_t i = first; i < first + bits; ++i) {
      times[is_one(i) ? 1 : 0].push_back(pulses_[i]->width());
      if (i > first) times[2].push_back(gap_after(i - 1));
    }
    Style style{{median(times[0]), median(times[1]), median(times[2])}};
    for (std::size_t i = first; i < first + bits; ++i) {
      const Duration off = pulses_[i]->width() - *style.times[is_one(i) ? 1 : 0];
      style.jitter = std::max(style.jitter, std::chrono::abs(off));
    }
    return style;
  }

  std::size_t out_of_step_ = statistics_.out_of_step;
  bool after_break_ = false;
};

}  // namespace

std::unique_ptr<Framer> make_hdq_framer(const PulseStatistics& statistics,
                                        std::function<void(const Pulse&)> pass_on) {
  return std::make_unique<HdqFramer>(statistics, std::move(pass_on));
}

}  // namespace bqemu::capture
