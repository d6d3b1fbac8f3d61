// The built-in hosts against every part, and when they are held up.

#include <set>

#include "bqemu/faults.hpp"
#include "bqemu/monitor.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

using Names = std::set<std::string>;

struct Outcome {
  bool passed;
  Names warned_of;
};

Outcome try_host(const std::string& chip, std::string_view profile, Corner corner) {
  const std::string traffic = chip == "bq2023"
                                  ? "search\nwrite 0xE0 0x69\nread 0xE0 = 0x69\nread DCR = 0"
                                  : "write 0x0F 0x69\nread 0x0F = 0x69";
  const Script script =
      Script::parse("chip " + chip + "\nhost " + std::string(profile) + "\n" + traffic)
          .at_corner(corner);
  Bench bench(script.chips());
  Monitor monitor(bench, chip_type(chip));
  Outcome outcome{script.run(bench).passed(), {}};
  monitor.finish();
  for (const Warning& warning : monitor.warnings()) outcome.warned_of.insert(warning.parameter);
  return outcome;
}

TEST_CASE("the datasheets' host profiles and the UARTs pass at every corner without a warning") {
  const std::string chip = GENERATE("bq2019", "bq2016", "bq2023");
  for (const std::string_view profile : {"nominal", "fast", "slow", "uart"}) {
    for (const Corner corner : kCorners) {
      CAPTURE(chip, profile, to_string(corner));
      const Outcome outcome = try_host(chip, profile, corner);
      CHECK(outcome.passed);
      CHECK(outcome.warned_of.empty());
    }
  }
}

TEST_CASE("the real hosts that fail with some part are those that the guide names") {
  Names failing;
  for (const std::string chip : {"bq2019", "bq2016", "bq2023"}) {
    for (const HostProfile& profile : host_profiles(chip_type(chip).bus)) {
      for (const Corner corner : kCorners) {
        const Outcome outcome = try_host(chip, profile.name, corner);
        if (outcome.passed && !outcome.warned_of.contains("bus fight")) continue;
        failing.insert(chip + " " + std::string(profile.name) + " " + to_string(corner));
      }
    }
  }
  CHECK(failing == Names{"bq2019 arduino typical", "bq2019 arduino fast", "bq2019 arduino slow",
                         "bq2016 arduino typical", "bq2016 arduino fast", "bq2016 arduino slow",
                         "bq2019 openmoko fast", "bq2023 ds2480b fast"});
}

TEST_CASE("the built-in hosts get the advice that a driver does") {
  CHECK(try_host("bq2019", "arduino", Corner::Typical).warned_of == Names{"t(RSPS)"});
  CHECK(try_host("bq2019", "sample=100us", Corner::Typical).warned_of == Names{"t(DW0)"});
  CHECK(try_host("bq2016", "sample=20us", Corner::Typical).warned_of == Names{"t(DSUB)"});
  CHECK(try_host("bq2023", "sample=20us", Corner::Typical).warned_of == Names{"t(RDV)"});
}

TEST_CASE("a host that reads the line without saying so is not judged") {
  Bq2019Rig rig;
  const Monitor monitor(rig.bench, bq2019_type());
  CHECK(rig.chip.read("CLR") == 0x60);
  rig.host.send(0x63);
  rig.bench.wait(5ms);
  CHECK(monitor.final_warnings().empty());
}

TEST_CASE("a built-in host that is held up in a pulse samples and goes on that much later") {
  struct Times final : Observer {
    void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}
    void sampled(Duration time, bool /*high*/) override { samples.push_back(time); }
    std::vector<Duration> samples;
  } times;
  Bq2023Rig sdq;
  sdq.bench.attach(times);
  stretch_slot(sdq.bench, Bus::Sdq, 30us);
  sdq.host.receive_bit();
  sdq.host.receive_bit();
  CHECK(times.samples == std::vector<Duration>{30us + 13us, 30us + 70us + 13us});

  Bq2019Rig hdq;
  stretch_slot(hdq.bench, Bus::Hdq, 25us);
  hdq.host.send(0xFF);
  hdq.host.finish();
  CHECK(hdq.bench.now() == 8 * 200us + 25us);
}

}  // namespace
}  // namespace bqemu::test
