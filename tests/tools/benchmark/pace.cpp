// pace CHIP reads|day
// Prints the seconds that a bus read or a steady day takes, and the clocks evaluated for it. This
// is also built against the last release, so it keeps to that API.

#include <cstdio>
#include <string_view>

#include "bqemu/driver.hpp"
#include "bqemu/host.hpp"
#include "cpu_seconds.hpp"

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: pace CHIP reads|day");
  const bqemu::ChipType& type = bqemu::chip_type(argv[1]);
  const bool reads = std::string_view(argv[2]) == "reads";
  const int times = reads ? 1000 : 1;

  bqemu::Bench bench{bqemu::ChipConfig(type)};
  const auto host = bqemu::make_host(type.bus, bench);
  const auto driver = type.make_driver(*host);
  if (!reads) bench.set_sense(bqemu::millivolts(-20));
  const double seconds = bqemu::test::cpu_seconds([&] {
    if (!reads) return bench.wait(std::chrono::hours{24});
    for (int i = 0; i < times; ++i) driver->read(0x1F);
  });
  std::printf("%g %g\n", seconds / times, static_cast<double>(bench.evaluated_clocks()) / times);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
