// What goes wrong above the bits.

#include "c_drivers.hpp"

namespace bqemu::test {
namespace {

constexpr unsigned kDcrLow = 0x6D, kDcrHigh = 0x6E;

// A count every 450 ms, and a carry with the next.
const std::string kAboutToCarry = "\npreset DCR 0x12FF\nset sense -24.42mV\n";

unsigned read_byte(unsigned address) {
  return HdqDriver{}.read(address).value_or(0xFFFF);
}

TEST_CASE("a write to a read-only register is reported") {
  const auto [script, advice] = GENERATE(table<std::string, std::string>({
      {"bq2019\nwrite DCRL 0", "DCRL, which is read-only: clear a counter with its bit in CLR"},
      {"bq2019\nwrite 0x20 0", "0x20, which is read-only: program flash through FPA, FPD and FCMD"},
      {"bq2019\nwrite TMPL 0", "TMPL, which is read-only"},
      {"bq2019\nwrite 0x7F 0", "which is read-only"},
      {"bq2023\nwrite CTCL 0", "CTCL, which is read-only"},
      {"bq2016\nwrite CPI 0", "CPI, which is read-only"},
  }));
  const OpenGauge gauge("chip " + script);
  check_only_warning(advice);
}

TEST_CASE("a write to a register that takes it is not reported") {
  const OpenGauge gauge(GENERATE(
      "chip bq2019\nwrite 0x1F 1\nwrite FCMD 0\nwrite MODE 0x0E\nwrite FPD 1\nwrite 0x75 1",
      "chip bq2023\nwrite 0xFF 1\nwrite FED 0xFF\nwrite CLR 0x1F\nwrite MODE 0x4E",
      "chip bq2016\nwrite NAC 1\nwrite LMD 9\nwrite OCTL 1\nwrite FCNT 0\nwrite PFC 9"));
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("a counter that a carry tears is reported, in either order of its bytes") {
  const bool low_first = GENERATE(false, true);
  const OpenGauge gauge("chip bq2019" + kAboutToCarry + GENERATE("", "read DCR\nwait 100ms\n"));
  bqemu_run("fault carry DCR");
  const unsigned first = read_byte(low_first ? kDcrLow : kDcrHigh);
  const unsigned second = read_byte(low_first ? kDcrHigh : kDcrLow);
  CHECK((low_first ? second << 8 | first : first << 8 | second) == (low_first ? 0x13FF : 0x1200));
  const std::string advice = std::string("torn read: the host reads DCR as ") +
                             (low_first ? "0x13FF" : "0x1200") +
                             " while it goes from 0x12FF to 0x1300";
  check_only_warning(advice);
  bqemu_run("wait 1s\nread DCR");  // too late to be a check of that reading
  check_only_warning(advice);
}

TEST_CASE("high, low, high gets no warning, wherever the carry comes") {
  const int carry_after = GENERATE(0, 1, 2);
  const OpenGauge gauge("chip bq2019" + kAboutToCarry);
  int place = 0;
  for (const unsigned address : {kDcrHigh, kDcrLow, kDcrHigh}) {
    if (place++ == carry_after) bqemu_run("fault carry DCR");
    read_byte(address);
  }
  CHECK_THAT(warnings(), Equals(""));
  bqemu_run("wait 1h\nread DCR");
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("two bytes with only a count between them get no warning") {
  const OpenGauge gauge("chip bq2019\nset sense -24.42mV");
  read_byte(kDcrLow);
  bqemu_run("wait 10s");
  read_byte(kDcrHigh);
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("a carry tears a counter within one SDQ read, and a second read mends it") {
  const OpenGauge gauge("chip bq2023" + kAboutToCarry + "fault carry DCR");
  const SdqDriver driver;
  const auto read_dcr = [&] {
    driver.reset();
    SdqDriver::send({0xCC, 0xF0, 0x0E, 0x01});
    driver.receive();
    const unsigned low = driver.receive();
    return driver.receive() << 8 | low;
  };
  CHECK(read_dcr() == 0x13FF);
  check_only_warning("torn read: the host reads DCR as 0x13FF");
  CHECK(read_dcr() == 0x1300);
  CHECK_THAT(warnings(), Equals(""));
}

}  // namespace
}  // namespace bqemu::test
