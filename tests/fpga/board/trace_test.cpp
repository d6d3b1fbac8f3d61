#include "board_rig.hpp"
#include "bqemu/board_trace.hpp"
#include "bqemu/error.hpp"
#include "support/catch.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

constexpr std::uint64_t kEdgesInHdqRead = 34;  // a break and 16 bits

struct Traced : BoardTrace {
  std::vector<Transfer> transfers;

  std::vector<std::string> texts() const {
    std::vector<std::string> all;
    for (const Transfer& transfer : transfers) all.push_back(transfer.text);
    return all;
  }
};

Traced trace_of(BoardRig& rig, const std::function<bool()>& follow = {}) {
  std::vector<Transfer> transfers;
  const CheckOptions options{.report = [&](const Transfer& one) { transfers.push_back(one); }};
  const BoardTrace found = trace(rig.pc, options, follow);
  return {found, transfers};
}

void read_clr(BoardRig& rig, int times) {
  for (int i = 0; i < times; ++i) rig.gauge->read("CLR");
  rig.bench.wait(1ms);
}

void check_whole_reads_and_an_overflow(const Traced& found, std::uint64_t reads) {
  CHECK(found.texts() == std::vector<std::string>(found.transfers.size(), "read CLR = 0x60"));
  CHECK(found.edges == found.transfers.size() * kEdgesInHdqRead);
  CHECK(found.edges + found.lost_edges == reads * kEdgesInHdqRead);
  REQUIRE(found.check.warnings.size() == 1);
  CHECK(found.check.warnings[0].parameter == "overflow");
  CHECK(found.check.causes.empty());
}

TEST_CASE("a board's trace shows what a monitor on the wire does, with the same times") {
  BoardRig rig(chip_type(GENERATE("bq2019", "bq2023")));
  Monitor monitor(rig.bench, rig.pc.chip());
  rig.gauge->write("CLR", 0x20);
  rig.bench.wait(100ms);  // past the finest scale of a delay
  read_clr(rig, 1);
  monitor.finish();
  const std::vector<Transfer> expected = monitor.transfers();

  const Traced found = trace_of(rig);
  REQUIRE(found.transfers.size() == 2);
  CHECK(found.texts() == std::vector{expected[0].text, expected[1].text});
  CHECK(abs(found.transfers[0].end - found.transfers[0].start -
            (expected[0].end - expected[0].start)) < 200ns);
  CHECK(abs(found.transfers[1].start - found.transfers[0].start -
            (expected[1].start - expected[0].start)) < 22us);
  CHECK(found.check.warnings.empty());
  CHECK(found.lost_edges == 0);
}

TEST_CASE("a trace blames the host for its own pulses, and names a dead line") {
  BoardRig rig(bq2019_type());
  CHECK(trace_of(rig).check.causes.at(0).id == "dead-line");
  HostTiming hasty = rig.host->timing();
  hasty.one = 20us;
  rig.host->set_timing(hasty);
  read_clr(rig, 1);
  const Warning warning = trace_of(rig).check.warnings.at(0);
  CHECK(warning.parameter == "t(HW1)");
  CHECK(abs(warning.timing.value().measured - 20us) < 100ns);
}

TEST_CASE("a trace knows who pulled, even where the host's pulse looks like the gauge's") {
  BoardRig rig(bq2019_type());
  rig.set("power", "off");
  rig.host->low(200us);
  rig.bench.wait(50us);
  for (int bit = 0; bit < 8; ++bit) rig.host->send_bit(false);
  rig.bench.wait(100us);
  for (int bit = 0; bit < 8; ++bit) rig.host->send_bit(true);  // just where an answer would be
  rig.bench.wait(2ms);
  CHECK_THAT(trace_of(rig).texts().at(0), !ContainsSubstring("= 0xFF"));
}

TEST_CASE("a full ring keeps the last thousand edges and says that more are lost") {
  BoardRig rig(bq2019_type());
  read_clr(rig, 40);
  const Traced found = trace_of(rig);
  check_whole_reads_and_an_overflow(found, 40);
  CHECK(found.edges >= 1000);
}

TEST_CASE("following loses nothing of a slow bus") {
  BoardRig rig(bq2019_type());
  int rounds = 0;
  const Traced found = trace_of(rig, [&] {
    if (++rounds <= 3) read_clr(rig, 1);
    return rounds <= 4;
  });
  CHECK(found.texts() == std::vector<std::string>(3, "read CLR = 0x60"));
  CHECK(found.check.warnings.empty());
}

TEST_CASE("a bus that outruns the control port leaves a gap, and no stump of a transfer") {
  BoardRig rig(bq2019_type());
  read_clr(rig, 1);
  // The ring's 1024 edges are 30 reads, and the start of another.
  int rounds = 0;
  const Traced found = trace_of(rig, [&] {
    if (++rounds == 1) read_clr(rig, 35);
    if (rounds == 3) read_clr(rig, 2);
    return rounds <= 4;
  });
  check_whole_reads_and_an_overflow(found, 38);
  CHECK(found.transfers.size() >= 1 + 29 + 2);
  CHECK_THAT(found.check.warnings[0].text, ContainsSubstring("1 gap"));
}

}  // namespace
}  // namespace bqemu::test
