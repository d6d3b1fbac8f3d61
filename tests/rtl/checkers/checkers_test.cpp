// The SystemVerilog checkers of rtl/check, against the datasheets and against the monitor.

#include <fmt/format.h>

#include <set>

#include "support/rig.hpp"
#include "verdicts/verdicts.hpp"

namespace bqemu::test {
namespace {

std::set<std::string> parameters_of(const Findings& findings) {
  std::set<std::string> parameters;
  for (const auto& [limit, how] : findings) {
    parameters.insert(limit.substr(0, limit.find(" against")));
  }
  return parameters;
}

Verdicts judge_script(const std::string& text) {
  const Script script = Script::parse(text);
  return judge(script.chips().front(), [&](Bench& bench) { script.run(bench); });
}

void check_finds(const std::string& script, const std::set<std::string>& parameters) {
  const Verdicts verdicts = judge_script(script);
  INFO(script << "\n" << verdicts.printed);
  CHECK(parameters_of(verdicts.checker) == parameters);
  CHECK(verdicts.checker == verdicts.monitor);
  CHECK((verdicts.violations == 0) == parameters.empty());
}

TEST_CASE("they agree with the monitor on every host profile") {
  for (const ChipType* type : {&bq2019_type(), &bq2016_type(), &bq2023_type()}) {
    for (const HostProfile& profile : host_profiles(type->bus)) {
      const std::string traffic = type->bus == Bus::Hdq
                                      ? "write 0x0F 0x93\nread 0x0F\n"
                                      : "search\nwrite 0x20 0x93\nwrite 0xE0 0x93\nread DCR\n";
      const Verdicts verdicts =
          judge_script("chip " + std::string(type->name) +
                       (profile.timing.listen_from > 0us ? " response=450us" : "") + "\nhost " +
                       std::string(profile.name) + "\n" + traffic);
      INFO(type->name << " " << profile.name << "\n" << verdicts.printed);
      CHECK(verdicts.checker == verdicts.monitor);
      CHECK((verdicts.violations == 0) == verdicts.monitor.empty());
    }
  }
}

TEST_CASE("a chip at either corner brings no blame on a host that keeps to the datasheet") {
  for (const char* corner : {"fast", "slow"}) {
    for (const char* host : {"fast", "slow"}) {
      const auto script = [&](const char* chip, const char* traffic) {
        return fmt::format("chip {} corner={}\nhost {}\n{}", chip, corner, host, traffic);
      };
      check_finds(script("bq2019", "read DCR\nread CLR\n"), {});
      check_finds(script("bq2016", "read NAC\nread LMD\n"), {});
      check_finds(script("bq2023", "search\nread DCR\n"), {});
    }
  }
}

TEST_CASE("a message names the parameter and the time, and repeats are only counted") {
  const Verdicts verdicts = judge_script("chip bq2019\nhost one=20us\nwrite 0x01 0x07\n");
  CHECK_THAT(verdicts.printed,
             ContainsSubstring(": at 1250us: t(HW1): the host's 1 is 20us; the minimum is 32us\n"));
  CHECK(std::ranges::count(verdicts.printed, '\n') == 1);
  CHECK(verdicts.violations == 5);  // the ones of 0x81 and 0x07
}

TEST_CASE("each HDQ limit passes, and a nanosecond beyond it does not") {
  const auto row = [](const char* chip, const char* at, const char* beyond, const char* symbol) {
    const std::string start = std::string("chip ") + chip + "\nhost ";
    check_finds(start + at + "\nwrite 0x0F 0x93\nread 0x0F\n", {});
    check_finds(start + beyond + "\nwrite 0x0F 0x93\nread 0x0F\n", {symbol});
  };
  row("bq2019", "reset=190us", "reset=189999ns", "t(B)");
  row("bq2019", "recovery=40us", "recovery=39999ns", "t(BR)");
  row("bq2019", "cycle=190us", "cycle=189999ns", "t(CYCH)");
  row("bq2019", "one=32us", "one=31999ns", "t(HW1)");
  row("bq2019", "one=50us", "one=50001ns", "t(HW1)");
  row("bq2019", "zero=100us", "zero=99999ns", "t(HW0)");
  row("bq2019", "zero=145us", "zero=145001ns", "t(HW0)");
  row("bq2016", "one=50us", "one=50001ns", "t(DSU)");
  row("bq2016", "zero=90us", "zero=89999ns", "t(DH)");
  row("bq2016", "zero=145us", "zero=145001ns", "t(SSU)");
}

TEST_CASE("each SDQ limit passes, and a nanosecond beyond it does not") {
  const auto row = [](const char* at, const char* beyond, const std::set<std::string>& symbols) {
    const std::string start = "chip bq2023\nhost ", traffic = "\nreset\nsend CC 99\nrecv 1\n";
    check_finds(start + at + traffic, {});
    check_finds(start + beyond + traffic, symbols);
  };
  row("reset=480us", "reset=479999ns", {"t(RSTL)"});
  row("reset=960us", "reset=960001ns", {"t(RSTL)"});
  row("recovery=300us", "recovery=299999ns", {"t(RSTH)"});
  row("one=1us", "one=999ns", {"t(LOW1)", "t(LOWR)"});
  row("one=15us sample=15us", "one=15001ns sample=16us", {"t(LOW1)", "t(LOWR)"});
  row("zero=60us", "zero=59999ns", {"t(LOW0)"});
  row("zero=120us", "zero=120001ns", {"t(LOW0)"});
  row("cycle=60us", "cycle=59999ns", {"t(SLOT)"});
}

TEST_CASE("the high time between two SDQ slots is checked") {
  const Verdicts verdicts = judge(ChipConfig(bq2023_type()), [](Bench& bench) {
    SdqHost host(bench);
    host.reset();
    host.low(62us);
    bench.wait(900ns);
    bench.drive(HostDrive::Low);
    bench.wait(62us);
    bench.drive(HostDrive::Released);
  });
  CHECK(verdicts.checker == Findings{{"t(REC) against 1us", "900ns at 2.062ms, at worst 900ns"}});
}

TEST_CASE("a host that does not wait for the flash is told") {
  check_finds("chip bq2019\nbreak\nsend E2 41\nread 0x20\n", {"flash wait"});
  check_finds("chip bq2019\nbreak\nsend E2 41\nread FCMD\nread 0x20\n", {});
  check_finds("chip bq2016\nbreak\nsend E2 41\nread NAC\n", {});

  const std::string program = "chip bq2023\nreset\nsend CC 0F 20 00 93\nrecv 1\nsend 5A\n";
  check_finds(program + "recv 1\n", {"flash wait"});
  check_finds(program + "wait 200us\nrecv 1\n", {});
  const std::string erase = "chip bq2023\nreset\nsend CC 40 20 00\nrecv 1\nsend 5A\n";
  check_finds(erase + "wait 1400us\nreset\n", {"flash wait"});
  check_finds(erase + "wait 1500us\nreset\n", {});
}

TEST_CASE("a spike, and a bit while an HDQ answer is due, are reported") {
  const Verdicts spike = judge_script("chip bq2023\nlow 100ns\n");
  CHECK_THAT(spike.printed, ContainsSubstring("at 1000us: glitch"));
  CHECK(spike.violations == 1);

  const Verdicts fight = judge_script("chip bq2019\nbreak\nsend 63\nlow 40us\n");
  CHECK(fight.fight);
  CHECK_THAT(fight.printed, ContainsSubstring("bus fight: the host sends while an answer is due"));
  CHECK(fight.violations == 1);
}

}  // namespace
}  // namespace bqemu::test
