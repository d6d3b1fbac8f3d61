#include <map>
#include <set>
#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/faults.hpp"
#include "faults/fault_watcher.hpp"
#include "monitor/decode/pulse.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

void force(Bench& bench, std::optional<bool> level) {
  WireFaults faults = bench.wire_faults();
  faults.forced = level;
  bench.set(faults);
}

void force_at(Bench& bench, Duration time, std::optional<bool> level) {
  bench.at(time, [&bench, level] { force(bench, level); });
}

// A brief fault leaves such a wire alone, as its own end would end the other fault too.
bool is_forced(const Bench& bench) {
  return bench.wire_faults().forced.has_value();
}

struct PulseShapes {
  Duration longest_one;   // whoever still pulls after this is sending a 0
  Duration stretched;     // a low that both ends read as 0
  Duration longest_zero;  // a host that still pulls after this is sending no bit
};

constexpr PulseShapes kHdqShapes{51us, 120us, 146us}, kSdqShapes{16us, 45us, 120us};

// Nobody can tell a 0 from a 1 as it starts, so the pulse is held low until that is known. Nor from
// a break or a reset: one that has been cut short is made up for, and the flip waits for the next
// transfer.
class BitFlips final : public FaultWatcher<BitFlips> {
 public:
  BitFlips(Bench& bench, Bus bus)
      : FaultWatcher(bench), bus_(bus), shapes_(bus == Bus::Hdq ? kHdqShapes : kSdqShapes) {}

  void add(int bit) { fresh_.insert(bit); }

  void wire_changed(Duration time, const WireState& wire) override {
    const bool host_pulls = wire.host == HostDrive::Low;
    // Every SDQ slot is the host's, and a presence pulse is no bit.
    const bool pulled = host_pulls || (bus_ == Bus::Hdq && wire.chip_low);
    if (std::exchange(pulled_, pulled) != pulled)
      pulled ? take_fall(time, host_pulls) : take_rise(time);

    // An SDQ host samples within microseconds, and a chip that pulls at all is sending a 0.
    if (stage_ == Stage::Holding && bus_ == Bus::Sdq && wire.chip_low && !host_pulls) {
      stage_ = Stage::Masking;
      force_at(bench(), time, true);
    }
    if (stage_ == Stage::Masking && !host_pulls && !wire.chip_low) release_at(time);
  }

  void before_release() override {
    if (std::exchange(owes_a_break_, false)) bench().wait(shapes_.longest_zero);
  }

 private:
  enum class Stage { Counting, Holding, Masking };

  static constexpr int kCommandBits = 8, kTransferBits = 16;  // of HDQ

  void take_rise(Duration time) {
    owes_a_break_ = false;
    if (time - fall_ >= monitor::shortest_reset(bus_)) {
      next_bit_ = 0;
      counted_.merge(std::exchange(fresh_, {}));
    }
    if (next_bit_ % kTransferBits == 0) awaits_answer_ = false;
    if (bus_ == Bus::Hdq && next_bit_ % kTransferBits == kCommandBits)
      awaits_answer_ = time - fall_ >= monitor::shortest_zero(bus_);
  }

  void take_fall(Duration time, bool is_hosts) {
    fall_ = time;
    const std::int64_t bit = next_bit_++;
    // In place of an answer's bit, a host's pulse is the break after its time-out.
    if ((awaits_answer_ && is_hosts) || is_forced(bench()) || counted_.erase(bit) == 0) return;
    stage_ = Stage::Holding;
    force_at(bench(), time, false);
    bench().at(time + shapes_.longest_one, [this, time, bit] { invert(time, bit); });
  }

  void invert(Duration fall, std::int64_t bit) {
    if (stage_ != Stage::Holding) return;
    if (!pulled_) return release_at(fall + shapes_.stretched);
    stage_ = Stage::Masking;
    force(bench(), true);
    bench().at(fall + shapes_.longest_zero, [this, fall, bit] {
      if (fall != fall_ || bench().wire().host != HostDrive::Low) return;
      release_at(bench().now());
      owes_a_break_ = true;
      fresh_.insert(bit);
    });
  }

  void release_at(Duration time) {
    stage_ = Stage::Counting;
    force_at(bench(), time, std::nullopt);
  }

  Bus bus_;
  PulseShapes shapes_;
  std::set<std::int64_t> fresh_, counted_;  // the bits, before and after their break or reset
  Stage stage_ = Stage::Counting;
  bool pulled_ = false, awaits_answer_ = false, owes_a_break_ = false;
  Duration fall_ = bench().now();
  std::int64_t next_bit_ = 0;
};

class SlotStretches final : public FaultWatcher<SlotStretches> {
 public:
  SlotStretches(Bench& bench, Bus bus) : FaultWatcher(bench), bus_(bus) {}

  void add(Duration extra, std::optional<int> bit) {
    added_.emplace(bit.value_or(kNextSlot), extra);
  }

  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}

  // A pulse that had begun before the fault does not count.
  void before_pulse() override {
    fall_ = bench().now();
    due_.merge(take(added_, kNextSlot));
    fresh_.merge(added_);
  }

  void before_release() override {
    if (bench().now() - fall_ >= monitor::shortest_reset(bus_)) {
      next_bit_ = 0;
      counted_.merge(fresh_);
      return;
    }
    due_.merge(take(counted_, next_bit_++));
    if (due_.empty()) return;
    for (const auto& [bit, extra] : std::exchange(due_, {})) bench().wait(extra);
    leave_if_idle();
  }

  bool idle() const { return added_.empty() && fresh_.empty() && counted_.empty() && due_.empty(); }

 private:
  using ByBit = std::multimap<std::int64_t, Duration>;

  static constexpr int kNextSlot = -1;

  static ByBit take(ByBit& from, std::int64_t bit) {
    const auto [first, last] = from.equal_range(bit);
    ByBit taken(first, last);
    from.erase(first, last);
    return taken;
  }

  Bus bus_;
  ByBit added_, fresh_, counted_, due_;  // wait for a pulse, a break or reset, their bit, a slot
  std::int64_t next_bit_ = 0;
  Duration fall_{};
};

}  // namespace

void inject_glitch(Bench& bench, Duration width, Duration after) {
  if (width <= 0s || after < 0s) throw InputError("a glitch needs a width, and a time to come");
  bench.at(bench.now() + after, [&bench, width] {
    if (is_forced(bench)) return;
    force(bench, !bench.line());
    force_at(bench, bench.now() + width, std::nullopt);
  });
}

void flip_bit(Bench& bench, Bus bus, int bit) {
  if (bit < 0) throw InputError("bits count from 0");
  BitFlips::on(bench, bus).add(bit);
}

void stretch_slot(Bench& bench, Bus bus, Duration extra, std::optional<int> bit) {
  if (extra <= 0s || bit.value_or(0) < 0) {
    throw InputError("a stretch needs a length, and bits count from 0");
  }
  SlotStretches::on(bench, bus).add(extra, bit);
}

}  // namespace bqemu
