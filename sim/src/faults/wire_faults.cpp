#include <map>
#include <set>
#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/faults.hpp"
#include "faults/fault_watcher.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

void force(Bench& bench, std::optional<bool> level) {
  WireFaults faults = bench.wire_faults();
  faults.forced = level;
  bench.set(faults);
}

struct PulseShapes {
  Duration longest_one;  // whoever still pulls after this is sending a 0
  Duration stretched;    // a low that both ends read as 0
  Duration shortest_reset;
};

constexpr PulseShapes kHdqShapes{51us, 120us, 170us}, kSdqShapes{16us, 45us, 400us};

// Nobody can tell a 0 from a 1 as it starts, so the pulse is held low until that is known.
class BitFlips final : public FaultWatcher<BitFlips> {
 public:
  BitFlips(Bench& bench, Bus bus)
      : FaultWatcher(bench), bus_(bus), shapes_(bus == Bus::Hdq ? kHdqShapes : kSdqShapes) {}

  void add(int bit) { fresh_.insert(bit); }

  void wire_changed(Duration time, const WireState& wire) override {
    const bool host_pulls = wire.host == HostDrive::Low;
    // Every SDQ slot is the host's, and a presence pulse is no bit.
    const bool pulled = host_pulls || (bus_ == Bus::Hdq && wire.chip_low);
    if (pulled != pulled_) count_edge(time, pulled);
    pulled_ = pulled;

    // An SDQ host samples within microseconds, and a chip that pulls at all is sending a 0.
    if (stage_ == Stage::Holding && bus_ == Bus::Sdq && wire.chip_low && !host_pulls) {
      stage_ = Stage::Masking;
      bench().at(time, [&bench = bench()] { force(bench, true); });
    }
    if (stage_ == Stage::Masking && !host_pulls && !wire.chip_low) release_at(time);
  }

 private:
  enum class Stage { Counting, Holding, Masking };

  void count_edge(Duration time, bool fell) {
    if (!fell && time - fall_ >= shapes_.shortest_reset) {
      next_bit_ = 0;
      counted_.merge(std::exchange(fresh_, {}));
    }
    if (!fell) return;
    fall_ = time;
    if (counted_.erase(next_bit_++) == 0) return;
    stage_ = Stage::Holding;
    struck_at_ = time;
    bench().at(time, [&bench = bench()] { force(bench, false); });
    bench().at(time + shapes_.longest_one, [this] { decide(); });
  }

  void decide() {
    if (stage_ != Stage::Holding) return;
    if (!pulled_) return release_at(struck_at_ + shapes_.stretched);
    stage_ = Stage::Masking;
    force(bench(), true);
  }

  void release_at(Duration time) {
    stage_ = Stage::Counting;
    bench().at(time, [&bench = bench()] { force(bench, std::nullopt); });
  }

  Bus bus_;
  PulseShapes shapes_;
  std::set<std::int64_t> fresh_, counted_;  // the bits, before and after their break or reset
  Stage stage_ = Stage::Counting;
  bool pulled_ = false;
  Duration fall_ = bench().now(), struck_at_{};
  std::int64_t next_bit_ = 0;
};

class SlotStretches final : public FaultWatcher<SlotStretches> {
 public:
  SlotStretches(Bench& bench, Bus bus)
      : FaultWatcher(bench), shapes_(bus == Bus::Hdq ? kHdqShapes : kSdqShapes) {}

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
    if (bench().now() - fall_ >= shapes_.shortest_reset) {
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

  PulseShapes shapes_;
  ByBit added_, fresh_, counted_, due_;  // wait for a pulse, a break or reset, their bit, a slot
  std::int64_t next_bit_ = 0;
  Duration fall_{};
};

}  // namespace

void inject_glitch(Bench& bench, Duration width, Duration after) {
  if (width <= 0s || after < 0s) throw InputError("a glitch needs a width, and a time to come");
  bench.at(bench.now() + after, [&bench, width] {
    force(bench, !bench.line());
    bench.at(bench.now() + width, [&bench] { force(bench, std::nullopt); });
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
