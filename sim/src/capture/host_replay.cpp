#include "capture/host_replay.hpp"

#include <algorithm>

#include "bqemu/hdq_host.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;
using monitor::Symbol;

// Longer than any flash operation, so a pause can shrink to this and no chip will mind.
constexpr Duration kShortestLongPause = 2ms;

// Within every part's 0 in a read slot, and between t(DW1) and t(DW0).
constexpr Duration kReadSample = 10us, kAnswerSample = 65us;

}  // namespace

std::optional<bool> HostReplay::play(const Symbol& symbol) {
  switch (symbol.kind) {
    case Symbol::kHostPulse:
      fall(symbol.time);
      release(symbol.host_low);
      break;
    case Symbol::kReadSlot: return read_slot(symbol);
    case Symbol::kPresence: return bench_.wait_for_line(false, monitor::kPresenceWindow);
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

void HostReplay::fall(Duration recorded) {
  bench_.wait_until(due(recorded));
  recorded_ = recorded;
  played_ = bench_.now();
  bench_.drive(HostDrive::Low);
}

void HostReplay::release(Duration low) {
  bench_.wait_until(played_ + low);
  bench_.drive(HostDrive::Released);
}

bool HostReplay::read_slot(const Symbol& symbol) {
  fall(symbol.time);
  if (symbol.host_low <= kReadSample) release(symbol.host_low);
  bench_.wait_until(played_ + kReadSample);
  const bool bit = !bench_.wire().chip_low;
  if (symbol.host_low > kReadSample) release(symbol.host_low);
  return bit;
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
