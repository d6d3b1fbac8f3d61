// Time warp, the real timebase and sped-up gauge time all give the same chip.

#include <Vbq2016.h>

#include <random>

#include "chips/verilated_rtl.hpp"
#include "pack.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

constexpr std::int64_t kClockHz = 4'000'000;  // as in CMakeLists.txt

// The synthesizable top, which makes its own ticks and is clocked on every cycle.
class Top final : public Model {
 public:
  Top() {
    apply({});
    rtl_.reset();
  }

  Response clock(Ticks /*ticks*/, bool dq) override {
    rtl_->dq_i = static_cast<CData>(dq);
    rtl_.clock();
    return {rtl_->dq_pull_o != 0, Need::Clock};
  }

  void apply(const Environment& environment) override {
    rtl_->power_i = static_cast<CData>(environment.supply == Supply::On);
    rtl_->backup_i = static_cast<CData>(environment.supply != Supply::Off);
    rtl_->disp_i = static_cast<CData>(environment.disp);
    rtl_->sense_i = sense_code(environment.sense);
    rtl_->offset_i = 0;
    rtl_->kelvin_i = temperature_code(environment.temperature, 1);
    rtl_->sb_mv_i = static_cast<SData>(environment.sb.nanovolts / 1'000'000);
    rtl_->ts_mv_i = 0;
  }

  bool pin(std::string_view name) const override {
    return (rtl_->led_pull_o >> (name.back() - '1') & 1) == 0;
  }

 private:
  VerilatedRtl<Vbq2016> rtl_;
};

// The die with a gauge tick every 25 us, which at 4 MHz is the closest it allows.
class Hurried final : public Model {
 public:
  static constexpr auto kTick = 25us;

  explicit Hurried(const ChipConfig& config) : die_(config.type->make_model(config)) {}

  Response clock(Ticks ticks, bool dq) override {
    const Ticks fast{ticks.us, ticks.us && ++microseconds_ % kTick.count() == 0};
    const Need served = fast.gauge ? Need::GaugeTick : fast.us ? Need::Microsecond : Need::Clock;
    if (!warp || last_.need >= served || dq != dq_) last_ = die_->clock(fast, dq);
    dq_ = dq;
    return {last_.pulls_low, std::max(last_.need, Need::Microsecond)};
  }

  void apply(const Environment& environment) override {
    die_->apply(environment);
    last_.need = Need::Clock;
  }

  bool pin(std::string_view name) const override { return die_->pin(name); }
  std::vector<Probe> probes() const override { return die_->probes(); }

  bool warp = true;

 private:
  std::unique_ptr<Model> die_;
  Response last_;
  std::int64_t microseconds_ = 0;
  bool dq_ = true;
};

Pack hurried_pack(const ChipConfig& config, bool warp) {
  auto model = std::make_unique<Hurried>(config);
  model->warp = warp;
  return {std::move(model), {kClockHz, warp}};
}

Duration hurried(Duration time) {
  return time / kGaugeTick * Hurried::kTick;
}

// Every change of the wire, and with `probes` every change of a waveform signal, with its time.
class Trace final : public Observer {
 public:
  Trace(Bench& bench, std::vector<Probe> probes) : probes_(std::move(probes)) {
    values_.resize(probes_.size());
    bench.attach(*this);
  }

  void wire_changed(Duration time, const WireState& wire) override {
    events.insert(events.end(), {time.count(), static_cast<std::int64_t>(wire.high)});
  }

  bool watches_clocks() const override { return !probes_.empty(); }

  void clocked(Duration time) override {
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      const std::int64_t value = probes_[i].read();
      if (std::exchange(values_[i], value) != value) {
        events.insert(events.end(), {time.count(), value});
      }
    }
  }

  std::vector<std::int64_t> events;

 private:
  std::vector<Probe> probes_;
  std::vector<std::int64_t> values_;
};

TEST_CASE("warp and no warp and the top with its real timebase agree to the clock") {
  const auto session = [](std::unique_ptr<Model> model, bool warp) {
    Pack pack(std::move(model), {kClockHz, warp});
    Trace trace(pack.bench, {});
    pack.chip.write("NAC", 44);
    pack.bench.set_temperature(celsius(-5));
    pack.run(-200, 2010ms);
    pack.bench.power_off(true);
    pack.bench.set_supply(Supply::On);
    pack.bench.wait(1ms);
    CHECK(pack.chip.read("NAC") == 41);  // 0.11 mVh is 2.2 steps
    CHECK(pack.chip.read("DCR") == 2);
    CHECK(pack.chip.read("VSR") == -200);
    CHECK(pack.chip.read("TEMP") == -5);
    CHECK(pack.chip.read("FLAGS2") == 0x51);
    CHECK(pack.lit_leds() == 0x03);
    return trace.events;
  };
  const ChipConfig config = levels(kNicd, 1);
  const auto warped = session(config.type->make_model(config), true);
  CHECK(session(config.type->make_model(config), false) == warped);
  CHECK(session(std::make_unique<Top>(), false) == warped);
}

TEST_CASE("under random stimulus warp changes nothing and delays nothing") {
  const auto session = [](bool warp) {
    Pack pack = hurried_pack(levels(7, 5), warp);
    std::vector<Probe> watched = pack.bench.chip().probes();
    std::erase_if(watched, [](const Probe& probe) {
      return probe.name != "NAC" && probe.name != "LMD" && probe.name != "VDQ" &&
             probe.name != "charge" && probe.name != "LED1_lit" && probe.name != "offset_left_uV";
    });
    Trace trace(pack.bench, watched);
    std::mt19937 random(random_seed());
    const auto pick = [&](std::initializer_list<double> values) {
      return std::data(values)[random() % values.size()];
    };
    for (int step = 0; step < 100; ++step) {
      Environment environment;
      environment.sense = millivolts(pick({0, 0, 0.4, 3, 100, 250, 250, -0.2, -25, -250}));
      environment.temperature = celsius(pick({-25, 5, 25, 70}));
      environment.sb = millivolts(pick({440, 700, 700, 1100}));
      environment.offset = microvolts(40);
      environment.disp = random() % 2 == 0;
      pack.bench.set(environment);
      pack.bench.wait(hurried(4s) + std::chrono::microseconds{random() % 5000});
      switch (random() % 12) {
        case 0: pack.chip.write("LMD", static_cast<std::int64_t>(random() % 30)); break;
        case 1: pack.chip.write("NAC", static_cast<std::int64_t>(random() % 30)); break;
        case 2: pack.chip.write("CMDWD", std::llround(pick({0x60, 0x68, 0x68, 0x78}))); break;
        case 3: pack.bench.power_off(random() % 4 != 0); break;
        case 4: pack.chip.flags(); break;
        default: break;
      }
    }
    return trace.events;
  };
  const auto warped = session(true);
  CHECK(warped.size() > 20'000);
  CHECK((session(false) == warped));
}

TEST_CASE("no pulse is lost with gauge ticks 100 clocks apart") {
  // The finest scale at the lowest efficiency makes the longest bursts of counts.
  Pack pack = hurried_pack(levels(8, 3), true);
  pack.bench.set_temperature(celsius(-30));
  pack.run(-250, hurried(3s));
  const double before = pack.probe("DCR");
  pack.bench.wait(hurried(45s));  // 1000 pulses
  CHECK(pack.probe("DCR") - before == Approx(1000 * 32 / 0.70).margin(46));
}

TEST_CASE("warp evaluates fewer than 3 clocks for each gauge tick at 1C") {
  Pack pack(kNicd, GENERATE(1, 4));
  pack.chip.write("NAC", 100);
  const std::uint64_t before = pack.bench.evaluated_clocks();
  pack.run(-kOneC, 10min);
  CHECK(pack.bench.evaluated_clocks() - before < 3 * (10min / kGaugeTick));
}

}  // namespace
}  // namespace bqemu::test
