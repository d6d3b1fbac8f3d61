// A die's own clipping. The simulator clips before it takes a tick's mean, and so never reaches it.

#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

/// Does not tell the bench that it is a die, and so gets each level as it is.
class BareDie final : public Model {
 public:
  explicit BareDie(const ChipType& type) : die_(type.make_model(ChipConfig(type))) {}

  Response clock(Ticks ticks, bool dq) override { return die_->clock(ticks, dq); }
  void apply(const Environment& environment) override { die_->apply(environment); }

 private:
  std::unique_ptr<Model> die_;
};

TEST_CASE("a monitor's die counts any voltage beyond its range as 100 mV") {
  const ChipType& type = GENERATE(true, false) ? bq2019_type() : bq2023_type();
  const int sign = GENERATE(1, -1);
  Bench bench(std::make_unique<BareDie>(type));
  std::mt19937 random(random_seed());
  constexpr int kTicks = 40'000;
  bench.wait(kGaugeTick / 2);
  for (int tick = 0; tick < kTicks; ++tick) {
    const auto excess = static_cast<double>(random() % 3'000'000 >> random() % 16);  // in 0.1 uV
    run(bench, sign * (100 + excess / 1e4), kGaugeTick);
  }
  const auto host = make_host(type.bus, bench);
  const double counts = 100'000 * to_seconds(kTicks * kGaugeTick) / 3600 / 3.0525;
  CHECK(type.make_driver(*host)->read(sign > 0 ? "CCR" : "DCR") == std::floor(counts));
}

}  // namespace
}  // namespace bqemu::test
