#include "capture/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "bqemu/hdq_host.hpp"

namespace bqemu {

std::string to_string(const Difference& difference) {
  return fmt::format("at {}: transfer {}, {}: the capture has {}, the RTL {}",
                     to_string(difference.time), difference.transfer, difference.position,
                     difference.recorded, difference.simulated);
}

namespace capture {
namespace {

using namespace std::chrono_literals;
using monitor::Symbol;

// Longer than any flash operation, so a pause can shrink to this and no chip will mind.
constexpr Duration kShortestLongPause = 2ms;

// Within every part's 0 in a read slot, and between t(DW1) and t(DW0).
constexpr Duration kReadSample = 10us, kAnswerSample = 65us;

std::string answer_words(const Symbol& symbol, std::optional<bool> answer) {
  if (!answer) return "no answer";
  if (symbol.kind == Symbol::kPresence) return *answer ? "one" : "none";
  return *answer ? "1" : "0";
}

}  // namespace

Comparison::Comparison(const CheckOptions& options, Duration start, CaptureCheck& check,
                       CaptureWave* wave)
    : options_(options), check_(check), wave_(wave), recorded_(start) {}

void Comparison::take(const Symbol& symbol, const monitor::Decoder& decoder) {
  const bool is_bit = symbol.kind != Symbol::kHostPulse && symbol.kind != Symbol::kSilence;
  if (check_.difference && is_bit) ++after_difference_;
  if (check_.difference && wave_ == nullptr) return;  // a waveform shows how the RTL goes on
  const std::optional<bool> simulated = play(symbol);
  const std::optional<bool> recorded = is_bit ? std::optional(symbol.value) : std::nullopt;
  const bool ignored = is_ignored(symbol) && simulated.has_value();
  if (wave_ != nullptr) wave_->show_comparison(symbol.time, !ignored && simulated != recorded);
  if (check_.difference) return;
  if (ignored) {
    ++ignored_bits_;
  } else if (simulated != recorded) {
    check_.difference = {symbol.time, check_.transfers + 1, decoder.position(),
                         answer_words(symbol, recorded), answer_words(symbol, simulated)};
  } else if (is_bit) {
    ++check_.matching_bits;
  }
}

void Comparison::finish(const monitor::Decoder& decoder) {
  std::vector<Uncompared>& all = check_.uncompared;
  for (const auto& [reason, bits] : decoder.unattributed()) all.push_back({bits, reason});
  if (ignored_bits_ > 0) all.push_back({ignored_bits_, "in ignored registers"});
  if (after_difference_ > 0) all.push_back({after_difference_, "after the first difference"});
}

bool Comparison::is_ignored(const Symbol& symbol) {
  const bool after_crc = std::exchange(after_crc_, symbol.in_data_crc);
  if (symbol.in_data_crc) return crc_covers_ignored_;
  const bool ignored = symbol.address && std::ranges::count(options_.ignored, *symbol.address) != 0;
  crc_covers_ignored_ = ignored || (crc_covers_ignored_ && symbol.address && !after_crc);
  return ignored;
}

// What the chips send in the symbol's place: nothing if they are silent, or it is the host's alone.
std::optional<bool> Comparison::play(const Symbol& symbol) {
  if (symbol.kind == Symbol::kPresence)
    return bench_.wait_for_line(false, monitor::kPresenceWindow);
  if (symbol.kind == Symbol::kAnswerBit) return listen(symbol.time, HdqHost::kPatience);
  if (symbol.kind == Symbol::kSilence) return listen(symbol.time, symbol.time - recorded_);

  // An HDQ chip sets its own pace. If the simulated one is slower, the host falls behind the
  // capture, and makes up for it in the next long pause.
  const Duration pause = std::min(symbol.time - recorded_, kShortestLongPause);
  bench_.wait_until(std::max(symbol.time + offset_, played_ + pause));
  recorded_ = symbol.time;
  played_ = bench_.now();
  bench_.drive(HostDrive::Low);
  std::optional<bool> bit;
  const auto sample = [&] {
    bench_.wait_until(played_ + kReadSample);
    bit = !bench_.wire().chip_low;
  };
  if (symbol.kind == Symbol::kReadSlot && symbol.host_low > kReadSample) sample();
  bench_.wait_until(played_ + symbol.host_low);
  bench_.drive(HostDrive::Released);
  if (symbol.kind == Symbol::kReadSlot && !bit) sample();
  return bit;
}

std::optional<bool> Comparison::listen(Duration recorded, Duration patience) {
  if (!bench_.wait_for_line(false, played_ + patience - bench_.now())) return std::nullopt;
  recorded_ = recorded;
  played_ = bench_.now();
  bench_.wait(kAnswerSample);
  const bool bit = bench_.line();
  bench_.wait_for_line(true, HdqHost::kPatience);
  return bit;
}

}  // namespace capture
}  // namespace bqemu
