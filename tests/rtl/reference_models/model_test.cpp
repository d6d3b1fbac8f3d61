#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "bqemu/script.hpp"
#include "comparison.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::reference {
namespace {

void require_agreement(const Scenario& scenario, Totals& totals) {
  const Outcome outcome = compare(scenario);
  totals += outcome.totals;
  if (!outcome.undecided.empty()) {
    std::printf("seed %s ended early: %s\n", std::to_string(scenario.seed).c_str(),
                outcome.undecided.c_str());
  }
  if (outcome.mismatch.empty()) return;
  const bool shrinks = std::getenv("BQEMU_NO_SHRINK") == nullptr;  // it takes minutes at the worst
  const Outcome shrunk = shrinks ? compare(shrink(scenario)) : outcome;
  // Catch2 would wrap the script's lines.
  std::printf("%s# %s\n", shrunk.script.c_str(), shrunk.mismatch.c_str());
  FAIL("The RTL and the reference disagree: see the script above. BQEMU_SEED="
       << scenario.seed << " starts with this run.");
}

void report(const ChipType& type, const Totals& totals) {
  std::printf("%s: %s\n", std::string(type.name).c_str(), to_string(totals).c_str());
  std::fflush(stdout);
}

/// Simulated days are slow, so the quick runs pass over a scenario that waits for longer.
constexpr Duration kLongestQuickRun = std::chrono::hours{5};

Duration waiting_time(const Scenario& scenario) {
  Duration total{};
  for (const Step& step : scenario.steps) {
    if (const auto* wait = std::get_if<Wait>(&step)) total += wait->time;
  }
  return total;
}

std::vector<std::string_view> rare_cases(const ChipType& type) {
  const std::map<std::string_view, std::vector<std::string_view>> cases{
      {"bq2019", {rare::kCalibration, rare::kSleep, rare::kTimeOut}},
      {"bq2023", {rare::kSleep, rare::kWriteStops}},
      {"bq2016", {rare::kAbandoned, rare::kStall}}};
  return cases.at(type.name);
}

/// Goes on past `transfers` until each of the chip's rare cases has been reached.
void require_random_agreement(const ChipType& type, std::int64_t transfers,
                              Duration longest = kLongestRun) {
  Totals totals;
  const auto is_missing = [&](std::string_view name) { return !totals.reached.contains(name); };
  const auto any_missing = [&] { return std::ranges::any_of(rare_cases(type), is_missing); };
  for (auto seed = test::random_seed();
       totals.transfers < transfers || (any_missing() && totals.runs < 100); ++seed) {
    const Scenario scenario = random_scenario(type, seed);
    if (waiting_time(scenario) <= longest) require_agreement(scenario, totals);
  }
  report(type, totals);
  CHECK_FALSE(any_missing());
  // A reference that allowed anything would agree too.
  CHECK(totals.exact_checks > totals.checks * 2 / 3);
}

std::size_t lines_of(const std::string& text) {
  return std::ranges::count(text, '\n');
}

ScriptResult run_script(const std::string& text, const Scenario& scenario,
                        Duration* end = nullptr) {
  const Script script = Script::parse(text);
  Bench bench(script.chips(), {.clock_hz = scenario.clock_hz});
  ScriptResult result = script.run(bench);
  if (end != nullptr) *end = bench.now();
  return result;
}

void require_only_last_line_to_fail(const std::string& text, const Scenario& scenario = {}) {
  INFO(text);
  const ScriptResult result = run_script(text, scenario);
  REQUIRE(result.failures.size() == 1);
  CHECK(result.failures.front().where.line == lines_of(text));
}

const ChipType& each_chip() {
  return chip_type(GENERATE("bq2019", "bq2023", "bq2016"));
}

/// So many hundredths of the soak's transfers.
std::int64_t soak_share(int percent) {
  const char* text = std::getenv("BQEMU_SOAK_TRANSFERS");
  return (text != nullptr ? parse_integer(text, 100, 1'000'000'000) : 1'000'000) * percent / 100;
}

}  // namespace

TEST_CASE("The bq2019 agrees with its reference model in random runs") {
  require_random_agreement(bq2019_type(), 1500, kLongestQuickRun);
}

TEST_CASE("The bq2023 agrees with its reference model in random runs") {
  require_random_agreement(bq2023_type(), 400, kLongestQuickRun);
}

TEST_CASE("The bq2016 agrees with its reference model in random runs") {
  require_random_agreement(bq2016_type(), 1600, kLongestQuickRun);
}

TEST_CASE("The script of a run repeats it to the nanosecond") {
  Scenario scenario = random_scenario(each_chip(), 2);
  scenario.steps.resize(40);
  const Outcome outcome = compare(scenario);
  Duration end{};
  const ScriptResult result = run_script(outcome.script, scenario, &end);
  CHECK(result.passed());
  CHECK(result.checks > 10);
  CHECK(end.count() == outcome.end.count());
}

TEST_CASE("A disagreement is found, and shrinks to a short script that shows it") {
  const Scenario scenario = random_scenario(chip_type(GENERATE("bq2019", "bq2016")), 2);
  const Outcome found = compare(scenario, Flaw::Gain);
  REQUIRE_FALSE(found.mismatch.empty());

  const Scenario small = shrink(scenario, Flaw::Gain);
  const Outcome shrunk = compare(small, Flaw::Gain);
  CHECK(lines_of(found.script) > 20);
  CHECK(lines_of(shrunk.script) <= 12);
  require_only_last_line_to_fail(shrunk.script, small);
  CHECK(compare(small).mismatch.empty());
}

TEST_CASE("The scenarios tell sampling, and clipping after the mean, from integration") {
  const ChipType& type = each_chip();
  const Flaw flaw = GENERATE(Flaw::Sampling, Flaw::Unclipped);
  bool found = false;
  for (std::uint64_t seed = 1; seed <= 10 && !found; ++seed) {
    found = !compare(random_scenario(type, seed), flaw).mismatch.empty();
  }
  CHECK(found);
}

TEST_CASE("Soak: a million random transfers", "[.soak]") {
  // A transfer of the bq2023 takes about as long as ten on HDQ.
  SECTION("bq2016") {
    require_random_agreement(bq2016_type(), soak_share(35));
  }
  SECTION("bq2023") {
    require_random_agreement(bq2023_type(), soak_share(5));
  }
  SECTION("bq2019") {
    require_random_agreement(bq2019_type(), soak_share(60));
  }
}

TEST_CASE("Soak: a time counter rolls over a second time after 170 days", "[.soak]") {
  const bool charge = GENERATE(false, true);
  const ChipType& type = charge ? bq2023_type() : bq2019_type();
  Totals totals;
  require_agreement(rollover_scenario(type, charge), totals);
  report(type, totals);
  CHECK(totals.days > 171);
}

}  // namespace bqemu::reference
