// The labels of bits, bytes and transfers, and where they lie.

#include <map>

#include "bqemu/monitor.hpp"
#include "bqemu/script.hpp"
#include "support/catch.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using Row = Annotation::Row;

// Also notes each fall of the wire, apart from the monitor.
struct Annotated : Observer {
  explicit Annotated(const std::string& text) {
    const Script script = Script::parse(text);
    Bench bench(script.chips());
    Monitor monitor(bench, *script.chips().front().type);
    monitor.on_annotation([&](const Annotation& label) { rows[label.row].push_back(label); });
    bench.attach(*this);
    script.run(bench);
    monitor.finish();
    bench.detach(*this);
  }

  void wire_changed(Duration time, const WireState& wire) override {
    if (std::exchange(high, wire.high) && !wire.high) falls.push_back(time);
  }

  std::string texts(Row row) {
    std::string all;
    for (const Annotation& label : rows[row]) all += label.text + (label.is_wrong ? "!|" : "|");
    return all;
  }

  std::vector<Duration> starts(Row row) {
    std::vector<Duration> all;
    for (const Annotation& label : rows[row]) all.push_back(label.start);
    return all;
  }

  std::map<Row, std::vector<Annotation>> rows;
  std::vector<Duration> falls;
  bool high = true;
};

TEST_CASE("each HDQ label starts at the first edge of what it describes") {
  Annotated run("chip bq2019\nread CLR");
  CHECK(run.texts(Row::Bit) == "break|1|1|0|0|0|1|1|0|0|0|0|0|0|1|1|0|");
  CHECK(run.texts(Row::Byte) == "63 command|60 data|");
  CHECK(run.texts(Row::Field) == "read CLR|CLR|");
  CHECK(run.texts(Row::Transfer) == "read CLR = 0x60|");
  REQUIRE(run.starts(Row::Bit) == run.falls);
  CHECK(run.starts(Row::Byte) == std::vector{run.falls[1], run.falls[9]});
  CHECK(run.starts(Row::Transfer) == std::vector{run.falls[0]});
  CHECK(run.rows[Row::Byte][1].side == Annotation::Side::Chip);

  const Annotation listen = run.rows[Row::ListenWindow].at(0),
                   sample = run.rows[Row::SampleWindow].at(7);
  CHECK(std::pair(listen.start, listen.end) ==
        std::pair(run.falls[8] + 190us, run.falls[8] + 320us));
  CHECK(std::pair(sample.start, sample.end) ==
        std::pair(run.falls[16] + 50us, run.falls[16] + 80us));
}

TEST_CASE("each SDQ byte has its role, and the transfer's label starts with its command") {
  Annotated run("chip bq2023\nreset\nsend CC 0F E0 00 11\nrecv 2");
  CHECK(run.texts(Row::Byte) ==
        "CC command|0F command|E0 address|00 address|11 data|9E CRC ok|11 data|");
  CHECK(run.texts(Row::Field) == "skip ROM|write|0x00E0|0x00E0|CRC|read-back|");
  CHECK(run.texts(Row::Transfer) == "write 0x00E0 11 [reset, skip ROM]|");
  REQUIRE(run.starts(Row::Bit) == run.falls);
  CHECK(run.starts(Row::Byte).at(5) == run.falls.at(2 + 5 * 8));
  CHECK(run.starts(Row::Field).at(2) == run.falls.at(2 + 2 * 8));
}

TEST_CASE("what goes wrong on the wire is labelled so") {
  const auto [script, row, ending] = GENERATE(table<std::string, Row, std::string>({
      {"bq2019\npower off\nread CLR", Row::Bit, "no answer!|"},
      {"bq2019\nbreak\nsendbits 101", Row::Byte, "only 3 bits!|"},
      {"bq2019\nhost one=20us\nsendbits 1", Row::Warning,
       "t(HW1): the host's 1 is 20us; the minimum is 32us!|"},
      {"bq2023\npower off\nreset", Row::Bit, "reset|no presence!|"},
      {"bq2023\nreset\nsend 55 289BCFC80000003F F0 00 00\nrecv 1", Row::Byte, "FF CRC wrong!|"},
      {"bq2023 id=09785634120000\nsearch", Row::Field, "search ROM|ID 09785634120000BF|"},
  }));
  CHECK_THAT(Annotated("chip " + script).texts(row), Catch::Matchers::EndsWith(ending));
}

}  // namespace
}  // namespace bqemu
