// A die's own clipping. The simulator clips before it takes a tick's mean, and so never reaches it.

#include <algorithm>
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
  std::vector<Probe> probes() const override { return die_->probes(); }

 private:
  std::unique_ptr<Model> die_;
};

TEST_CASE("a die counts any voltage beyond its range as exactly its full scale") {
  // Voltages are in steps of 0.1 uV.
  const auto [name, full_scale, per_count_hour, charge_probe] = GENERATE(
      table<const char*, std::int64_t, double, const char*>({{"bq2019", 1'000'000, 30.525, "CCR"},
                                                             {"bq2023", 1'000'000, 30.525, "CCR"},
                                                             {"bq2016", 2'500'000, 31.25, "NAC"}}));
  const int sign = GENERATE(1, -1);
  const std::int64_t per_count = std::llround(per_count_hour * 3600 / 0.009765625);
  Bench bench(std::make_unique<BareDie>(chip_type(name)));
  const Probe counter = bench.chip().probe(sign > 0 ? charge_probe : "DCR");
  bench.wait(5 * kGaugeTick / 2);
  std::int64_t sum = 0;
  const auto tick_counts = [&, limit = full_scale](std::int64_t size) {
    const std::int64_t before = counter.read();
    run(bench, static_cast<double>(sign * size) / 1e4, kGaugeTick);
    sum = (sum + std::min(size, limit)) % per_count;
    return counter.read() > before;
  };

  std::mt19937 random(random_seed());
  CAPTURE(name, sign);
  for (int trial = 0; trial < 10; ++trial) {
    for (int tick = 0; tick < 400; ++tick) {
      const auto excess = static_cast<std::int64_t>(random() % (4'194'304 - full_scale));
      tick_counts(full_scale + (excess >> random() % 22));
    }
    while (sum < per_count - 1) REQUIRE(!tick_counts(std::min(per_count - 1 - sum, full_scale)));
    REQUIRE(tick_counts(1));
  }
}

}  // namespace
}  // namespace bqemu::test
