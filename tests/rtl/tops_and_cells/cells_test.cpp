#include <Vcells_harness.h>

#include <array>

#include "bench/tick_schedule.hpp"
#include "support/catch.hpp"
#include "verilated/verilated_rtl.hpp"

namespace bqemu::test {
namespace {

constexpr std::array<std::int64_t, 5> kHarnessClocks{4'000'000, 12'000'000, 50'000'000, 7'372'800,
                                                     99'999'989};

struct Cells : VerilatedRtl<Vcells_harness> {
  explicit Cells(int speed = 1) {
    (*this)->speed_i = static_cast<SData>(speed);
    (*this)->line_i = 1;
    reset();
  }
};

// The remainder of the polynomial division, as the datasheet defines it: x^8 + x^5 + x^4 + 1, with
// the least significant bit as the highest power.
unsigned divided(unsigned state, unsigned byte) {
  unsigned dividend = 0, remainder = 0;
  for (int i = 0; i < 8; ++i) dividend |= ((state ^ byte) >> i & 1) << (15 - i);
  for (int power = 15; power >= 8; --power) {
    if ((dividend >> power & 1) != 0) dividend ^= 0b1'0011'0001U << (power - 8);
  }
  for (int i = 0; i < 8; ++i) remainder |= (dividend >> (7 - i) & 1) << i;
  return remainder;
}

unsigned shift_in(Cells& cells, unsigned state, unsigned byte) {
  cells->load_i = 1;
  cells->seed_i = static_cast<CData>(state);
  cells.clock();
  cells->load_i = 0;
  for (int i = 0; i < 8; ++i) {
    cells->bit_i = byte >> i & 1;
    cells.clock();
  }
  return cells->crc_o;
}

TEST_CASE("the timebase ticks on the very clocks that the scheduler works out") {
  Cells cells;
  std::vector<TickSchedule> schedules(kHarnessClocks.begin(), kHarnessClocks.end());
  int differences = 0;
  for (Cycle cycle = 1; cycle < 1'000'000; ++cycle) {  // past the first gauge tick at 100 MHz
    for (std::size_t i = 0; i < schedules.size(); ++i) {
      const Ticks ticks = schedules[i].at(cycle);
      if (ticks.us != ((cells->us_tick_o >> i & 1) != 0)) ++differences;
      if (ticks.gauge != ((cells->gauge_tick_o >> i & 1) != 0)) ++differences;
    }
    cells.clock();
  }
  CHECK(differences == 0);
}

TEST_CASE("neither tick drifts in 400 days") {
  for (const std::int64_t hz : kHarnessClocks) {
    TickSchedule schedule(hz);
    const Cycle hour = 3600 * hz;
    // An hour is a whole number of both ticks, and they reach a die two clocks late.
    CHECK(schedule.gauge_tick_after(hour) == hour + 2);
    CHECK(schedule.us_tick_after(400L * 24 * hour) == 400L * 24 * hour + 2);
  }
}

TEST_CASE("the speed input scales gauge time and leaves the microsecond alone") {
  const int speed = GENERATE(0, 3, 1000, 1023);
  Cells cells(speed);
  int microseconds = 0, ticks = 0;
  for (int cycle = 0; cycle < 400'002; ++cycle) {  // 100 ms at 4 MHz
    cells.clock();
    microseconds += cells->us_tick_o & 1;
    ticks += cells->gauge_tick_o & 1;
  }
  CHECK(microseconds == 100'000);
  CHECK(ticks == speed * 1024 / 100);
}

TEST_CASE("FilterClocks widens the glitch filter") {
  const int width = GENERATE(5, 6);
  Cells cells;
  int clocks_low = 0;
  for (int cycle = 0; cycle < 30; ++cycle) {
    cells->line_i = cycle < width ? 0 : 1;
    cells.clock();
    clocks_low += 1 - cells->level_o;
  }
  CHECK(clocks_low == (width == 6 ? 6 : 0));
}

TEST_CASE("a charge that ends on any clock clears VQ and counts once if it had two steps") {
  const int steps = GENERATE(range(0, 7));
  Cells cells;
  cells->step_i = 1;
  for (int step = 0; step < steps; ++step) cells.clock();
  cells->step_i = 0;
  CHECK(cells->vq_o == (steps >= 2));
  for (const bool over : {true, false}) {
    cells->over_i = over;
    cells.clock();
    CHECK(cells->vq_o == 0);
    CHECK(cells->cpi_o == (steps >= 2 ? 1 : 0));
  }
}

TEST_CASE("the RTL's CRC is right for the check string and all 65536 pairs of state and byte") {
  Cells cells;
  unsigned crc = 0;
  for (unsigned digit = '1'; digit <= '9'; ++digit) crc = shift_in(cells, crc, digit);
  CHECK(crc == 0xA1);
  int wrong = 0;
  for (unsigned pair = 0; pair < 0x10000; ++pair) {
    if (shift_in(cells, pair >> 8, pair & 0xFF) != divided(pair >> 8, pair & 0xFF)) ++wrong;
  }
  CHECK(wrong == 0);
}

}  // namespace
}  // namespace bqemu::test
