#include "capture/host_replay.hpp"

#include <algorithm>

#include "bqemu/hdq_host.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;
using monitor::Symbol;

// Longer than any flash operation, so a pause can shrink to this and no chip will mind.
constexpr Duration kShortestLongPause = 2ms;

// t(RDV), t(PDH), and a time between t(DW1) and t(DW0).
constexpr Duration kReadValid = 15us, kLatestPresence = 60us, kAnswerSample = 65us;

}  // namespace

std::optional<bool> HostReplay::play(const Symbol& symbol) {
  switch (symbol.kind) {
    case Symbol::kHostPulse: pulse(symbol); break;
    case Symbol::kReadSlot:
      pulse(symbol);
      bench_.wait_until(played_ + kReadValid);
      return !bench_.wire().chip_low;
    case Symbol::kPresence: return bench_.wait_for_line(false, kLatestPresence);
    case Symbol::kAnswerBit: return listen(symbol.time, HdqHost::kPatience);
    case Symbol::kSilence: return listen(symbol.time, symbol.time - recorded_);
  }
  return std::nullopt;
}

// An HDQ chip sets its own pace. If the simulated one is slower, the host falls behind the capture,
// and makes up for it in the next long pause.
Duration HostReplay::due(Duration recorded) const {
  return std::max(recorded + offset_, played_ + std::min(recorded - recorded_, kShortestLongPause));
}

void HostReplay::pulse(const Symbol& symbol) {
  bench_.wait_until(due(symbol.time));
  recorded_ = symbol.time;
  played_ = bench_.now();
  bench_.drive(HostDrive::Low);
  bench_.wait(symbol.host_low);
  bench_.drive(HostDrive::Released);
}

std::optional<bool> HostReplay::listen(Duration recorded, Duration patience) {
  if (!bench_.wait_for_line(false, played_ + patience - bench_.now())) return std::nullopt;
  recorded_ = recorded;
  played_ = bench_.now();
  bench_.wait(kAnswerSample);
  const bool bit = bench_.line();
  bench_.wait_for_line(true, HdqHost::kPatience);
  return bit;
}

}  // namespace bqemu::capture
