// The HDQ timing table, measured on the wire, and what a break does, on both HDQ chips.

#include <optional>

#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

// Both chips let a host write any byte to these two addresses.
constexpr std::uint8_t kScratch = 0x0B, kMarked = 0x0F, kMark = 0x61, kWrite = 0x80;

ChipConfig each_chip(std::optional<Duration> response = {}) {
  ChipConfig config(chip_type(GENERATE("bq2019", "bq2016")));
  config.response = response.value_or(config.response);
  return config;
}

// kMarked holds kMark, so a read of it shows that host and chip are in step.
struct HdqRig {
  explicit HdqRig(const ChipConfig& config = each_chip(), const BenchOptions& options = {})
      : bench(config, options), type(*config.type) {
    host.write(kMarked, kMark);
    host.finish();
  }
  explicit HdqRig(std::int64_t clock_hz) : HdqRig(each_chip(), {clock_hz}) {}

  Bench bench;
  const ChipType& type;
  HdqHost host{bench};
};

// A read without the break that the host would put before it.
int read_in_step(HdqHost& host, std::uint8_t address) {
  host.send(address);
  const int value = host.receive();
  host.finish();
  return value;
}

// Sends nominal bits until `end`, which may fall within one, and leaves the line as it is then.
void send_until(Bench& bench, unsigned bits, int count, Duration end) {
  const auto wait = [&](Duration time) {
    bench.wait_until(std::min(bench.now() + time, end));
    return bench.now() < end;
  };
  for (int i = 0; i < count; ++i) {
    const Duration low = (bits >> i & 1) != 0 ? 40us : 120us;
    bench.drive(HostDrive::Low);
    if (!wait(low)) return;
    bench.drive(HostDrive::Released);
    if (!wait(200us - low)) return;
  }
  bench.wait_until(end);
}

void shortest_break(Bench& bench) {
  bench.drive(HostDrive::Low);
  bench.wait(190us);
  bench.drive(HostDrive::Released);
  bench.wait(40us);
}

TEST_CASE("the answer meets t(RSPS) t(CYCD) t(DW1) and t(DW0) at every clock") {
  HdqRig rig(GENERATE(from_range(kClocks)));
  for (int phase = 0; phase < 8; ++phase) {
    const std::uint8_t value = phase % 2 == 0 ? 0x4D : 0xB2;
    rig.host.write(kScratch, value);
    rig.bench.wait(phase * 131ns);
    Scope scope(rig.bench);
    CHECK(rig.host.read(kScratch) == value);
    rig.bench.detach(scope);

    REQUIRE(scope.chip.size() == 8);
    const double response = rig.type.name == "bq2019" ? 300 : 320;  // 190 to 320, and from 320
    CHECK_BETWEEN(in_us(scope.chip[0].fall - scope.host.back().fall), response, response + 3);
    for (std::size_t bit = 0; bit < 8; ++bit) {
      const double low = in_us(scope.chip[bit].width());
      if ((value >> bit & 1) != 0) CHECK_BETWEEN(low, 39.5, 40.5);    // 32 to 50
      if ((value >> bit & 1) == 0) CHECK_BETWEEN(low, 114.5, 115.5);  // 80 to 145
      if (bit == 0) continue;
      CHECK_BETWEEN(in_us(scope.chip[bit].fall - scope.chip[bit - 1].fall), 204.5,
                    205.5);  // 190 to 250
    }
  }
}

TEST_CASE("the response time can be set from 190 to 450 us") {
  const int microseconds = GENERATE(190, 255, 320, 341, 383, 426, 450);
  HdqRig rig(each_chip(std::chrono::microseconds{microseconds}));
  Scope scope(rig.bench);
  CHECK(rig.host.read(kMarked) == kMark);
  REQUIRE(scope.chip.size() == 8);
  CHECK(in_us(scope.chip[7].fall - scope.chip[0].fall) == Approx(7 * 205).margin(0.5));
  CHECK_BETWEEN(in_us(scope.chip.at(0).fall - scope.host.back().fall), microseconds,
                microseconds + 2.5);
}

TEST_CASE("a host at each limit of t(B) t(BR) t(CYCH) t(HW1) and t(HW0) is understood") {
  HdqRig rig(GENERATE(from_range(kClocks)));
  std::uint8_t value = 0x96;
  for (const Duration one : {32us, 50us}) {
    for (const Duration zero : {100us, 145us}) {
      for (const Duration sample : {51us, 79us}) {
        rig.host.set_timing({190us, 40us, one, zero, 190us, sample});
        rig.host.send_bit(true);  // only a break that is recognised undoes this
        rig.host.write(kScratch, value += 0x3B);
        CHECK(rig.host.read(kScratch) == value);
      }
    }
  }
}

TEST_CASE("a low is a 1 up to 70 us and a 0 up to 170 us and a break beyond") {
  const auto [low, expected] = GENERATE(table<Duration, int>(
      {{1us, 0xFF}, {68us, 0xFF}, {72us, 0x7F}, {168us, 0x7F}, {172us, 0x00}, {1s, 0x00}}));
  HdqRig rig;
  rig.host.write(kScratch, 0x00);
  rig.host.send(kWrite | kScratch);
  for (int i = 0; i < 7; ++i) rig.host.send_bit(true);
  rig.host.low(low);
  rig.bench.wait(50us);
  CHECK(read_in_step(rig.host, kScratch) == expected);
}

TEST_CASE("every HDQ host profile reads and writes") {
  const HostProfile profile = GENERATE(from_range(host_profiles(Bus::Hdq)));
  CAPTURE(profile.name);
  ChipConfig config = each_chip();
  config.response = std::max(config.response, profile.timing.listen_from + 10us);
  HdqRig rig(config);
  rig.host.set_timing(profile.timing);
  rig.host.write(kScratch, 0xA6);
  rig.host.write(kMarked, 0x59);
  CHECK(rig.host.read(kScratch) == 0xA6);
  CHECK(rig.host.read(kMarked) == 0x59);
}

TEST_CASE("a host that listens late misses an answer at the datasheet's time") {
  HdqRig rig;
  rig.host.set_timing(host_timing(Bus::Hdq, "arduino"));
  CHECK_THROWS_AS(rig.host.read(kMarked), BusError);  // its first bit, a 1, is over too soon
}

TEST_CASE("a spike shorter than two clocks is no bit") {
  HdqRig rig;
  for (int phase = 0; phase < 20; ++phase) {
    rig.host.low(80ns);
    rig.bench.wait(10us + 7ns);
  }
  CHECK(read_in_step(rig.host, kMarked) == kMark);
}

TEST_CASE("there is no time-out and no need for a break between transfers") {
  HdqRig rig;
  for (int bit = 0; bit < 16; ++bit) {
    rig.host.send_bit(((0xC900 | kWrite | kScratch) >> bit & 1) != 0);
    rig.bench.wait(bit * 1s);
  }
  CHECK(read_in_step(rig.host, kScratch) == 0xC9);
  CHECK(read_in_step(rig.host, kMarked) == kMark);
}

TEST_CASE("a lone break and a write get no answer") {
  check_script("chip " + std::string(each_chip().type->name) +
               "\nbreak\nrecv = none\nsend 8B 12\nrecv = none\nsend 0B\nrecv = 12\nrecv = none");
}

TEST_CASE("a break at any moment of a write abandons it unless its last bit has ended") {
  HdqRig rig;
  const Duration last_rise = 15 * 200us + 120us;
  for (Duration cut = 3us; cut < 16 * 200us; cut += 23us) {
    CAPTURE(in_us(cut));
    rig.host.write(kScratch, 0xC3);
    send_until(rig.bench, 0x3C00 | kWrite | kScratch, 16, rig.bench.now() + cut);
    shortest_break(rig.bench);
    CHECK(read_in_step(rig.host, kScratch) == (cut > last_rise ? 0x3C : 0xC3));
  }
}

TEST_CASE("a break drops the bits of an unfinished command while the line is still low") {
  HdqRig rig;
  const Probe bit_count = rig.bench.chip().probe("bit_count");
  for (int bits = 1; bits < 8; ++bits) {
    for (int bit = 0; bit < bits; ++bit) rig.host.send_bit(true);
    rig.host.finish();
    CHECK(bit_count.read() == bits);
    rig.bench.drive(HostDrive::Low);
    rig.bench.wait(172us);
    CHECK(bit_count.read() == 0);
    shortest_break(rig.bench);
  }
}

TEST_CASE("a break at any moment of a read ends it") {
  HdqRig rig;
  rig.host.write(kScratch, 0x52);
  Scope scope(rig.bench);
  for (Duration cut = 3us; cut < 3500us; cut += 13us) {
    CAPTURE(in_us(cut));
    const Duration break_start = rig.bench.now() + cut;
    send_until(rig.bench, kScratch, 8, break_start);
    shortest_break(rig.bench);
    rig.bench.wait(500us);
    if (!scope.chip.empty()) CHECK(scope.chip.back().fall < break_start + 1us);
    CHECK(read_in_step(rig.host, kMarked) == kMark);
  }
}

TEST_CASE("a low during the answer is a break from 170 us and loses no bit before that") {
  HdqRig rig(4'000'000);
  for (Duration low = 168us; low <= 172us; low += 250ns) {
    CAPTURE(in_us(low));
    rig.host.send(kMarked);
    rig.host.finish();
    rig.host.low(low);
    Scope scope(rig.bench);
    rig.bench.wait(3ms);
    rig.bench.detach(scope);
    CHECK((scope.chip.size() == 8 || scope.chip.empty()));
    if (low < 169us || low > 171us) CHECK(scope.chip.empty() == (low > 170us));
  }
}

TEST_CASE("no bit starts while the host holds the line and none is lost") {
  HdqRig rig;
  rig.host.write(kScratch, 0x35);
  Scope scope(rig.bench);
  rig.host.send(kScratch);
  rig.host.finish();
  rig.bench.wait(50us);
  rig.host.low(100us);  // across the response time
  CHECK(rig.host.receive() == 0x35);
  CHECK_BETWEEN(in_us(scope.chip.at(0).fall - scope.host.back().fall), 204, 207);
}

TEST_CASE("a chip without power leaves the line alone") {
  HdqRig rig;
  rig.host.send(kMarked);
  REQUIRE(rig.bench.wait_for_line(false, 1ms));
  rig.bench.power_off();
  CHECK(rig.bench.line());
  CHECK_THROWS_AS(rig.host.read(kMarked), BusError);
  rig.bench.power_on();
  CHECK(read_in_step(rig.host, kScratch) == (rig.type.name == "bq2019" ? 0xFF : 0));
}

}  // namespace
}  // namespace bqemu::test
