#include "bqemu/error.hpp"
#include "bqemu/faults.hpp"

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
class BitFlip final : public Observer {
 public:
  BitFlip(Bench& bench, Bus bus, int bit)
      : bench_(bench), bus_(bus), shapes_(bus == Bus::Hdq ? kHdqShapes : kSdqShapes), bit_(bit) {}

  void wire_changed(Duration time, const WireState& wire) override {
    const bool host_pulls = wire.host == HostDrive::Low;
    // Every SDQ slot is the host's, and a presence pulse is no bit.
    const bool pulled = host_pulls || (bus_ == Bus::Hdq && wire.chip_low);
    if (stage_ == Stage::Counting && pulled != pulled_) count_edge(time, pulled);
    pulled_ = pulled;

    // An SDQ host samples within microseconds, and a chip that pulls at all is sending a 0.
    if (stage_ == Stage::Holding && bus_ == Bus::Sdq && wire.chip_low && !host_pulls) {
      stage_ = Stage::Masking;
      bench_.at(time, [&bench = bench_] { force(bench, true); });
    }
    if (stage_ == Stage::Masking && !host_pulls && !wire.chip_low) release_at(time);
  }

 private:
  enum class Stage { Counting, Holding, Masking, Done };

  void count_edge(Duration time, bool fell) {
    if (!fell && time - fall_ >= shapes_.shortest_reset) next_bit_ = 0;
    if (!fell) return;
    fall_ = time;
    if (!next_bit_ || (*next_bit_)++ != bit_) return;
    stage_ = Stage::Holding;
    bench_.at(time, [&bench = bench_] { force(bench, false); });
    bench_.at(time + shapes_.longest_one, [this] { decide(); });
  }

  void decide() {
    if (stage_ != Stage::Holding) return;
    if (!pulled_) return release_at(fall_ + shapes_.stretched);
    stage_ = Stage::Masking;
    force(bench_, true);
  }

  void release_at(Duration time) {
    stage_ = Stage::Done;
    bench_.at(time, [&bench = bench_] { force(bench, std::nullopt); });
    bench_.at(std::max(time, fall_ + shapes_.stretched), [this] { bench_.detach(*this); });
  }

  Bench& bench_;
  Bus bus_;
  PulseShapes shapes_;
  int bit_;
  Stage stage_ = Stage::Counting;
  bool pulled_ = false;
  Duration fall_ = bench_.now();
  std::optional<int> next_bit_;  // unset before the first break or reset
};

class SlotStretch final : public Observer {
 public:
  SlotStretch(Bench& bench, Bus bus, Duration extra, std::optional<int> bit)
      : bench_(bench),
        shapes_(bus == Bus::Hdq ? kHdqShapes : kSdqShapes),
        extra_(extra),
        bit_(bit.value_or(0)),
        counting_(!bit) {}

  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}
  void before_pulse() override { fall_ = bench_.now(); }

  void before_release() override {
    if (!fall_ || struck_) return;
    if (bench_.now() - *fall_ >= shapes_.shortest_reset) {
      counting_ = true;
      next_bit_ = 0;
    } else if (counting_ && next_bit_++ == bit_) {
      struck_ = true;
      bench_.wait(extra_);
      bench_.at(bench_.now(), [this] { bench_.detach(*this); });
    }
  }

 private:
  Bench& bench_;
  PulseShapes shapes_;
  Duration extra_;
  int bit_, next_bit_ = 0;
  bool counting_, struck_ = false;
  std::optional<Duration> fall_;  // unset for a pulse that had begun before the fault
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
  bench.adopt(std::make_unique<BitFlip>(bench, bus, bit));
}

void stretch_slot(Bench& bench, Bus bus, Duration extra, std::optional<int> bit) {
  if (extra <= 0s || bit.value_or(0) < 0) {
    throw InputError("a stretch needs a length, and bits count from 0");
  }
  bench.adopt(std::make_unique<SlotStretch>(bench, bus, extra, bit));
}

}  // namespace bqemu
