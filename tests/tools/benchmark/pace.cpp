// pace CHIP reads|polls|minutes COUNT
// The jobs that side_by_side.py times. This is also built against the last release, so it keeps to
// that API.

#include <cstdio>
#include <stdexcept>
#include <string>

#include "bqemu/driver.hpp"
#include "bqemu/hal.h"
#include "bqemu/host.hpp"

namespace {

constexpr unsigned kAddress = 0x1F;

void pulse(unsigned low_us, unsigned high_us) {
  bqemu_pull_low();
  bqemu_delay_us(low_us);
  bqemu_release();
  bqemu_delay_us(high_us);
}

void poll_for(int level) {
  for (int turn = 0; bqemu_read_pin() != level; ++turn) {
    if (turn == 5000) throw std::runtime_error("the chip does not answer");
  }
}

// An HDQ read as most C drivers make it, with a tight loop on the pin.
void polled_read() {
  pulse(200, 50);
  for (int bit = 0; bit < 8; ++bit) {
    const unsigned low_us = (kAddress >> bit & 1) != 0 ? 40 : 120;
    pulse(low_us, (bit < 7 ? 200 : 150) - low_us);
  }
  for (int bit = 0; bit < 8; ++bit) {
    poll_for(0);
    bqemu_delay_us(65);
    bqemu_read_pin();
    poll_for(1);
  }
  bqemu_delay_us(200);
}

void poll(const std::string& chip, int count) {
  bqemu_open(("chip " + chip).c_str());
  for (int i = 0; i < count; ++i) polled_read();
  if (bqemu_close() != BQEMU_OK) throw std::runtime_error(bqemu_error());
}

void read(const bqemu::ChipType& type, int count) {
  bqemu::Bench bench{bqemu::ChipConfig(type)};
  const auto host = bqemu::make_host(type.bus, bench);
  const auto driver = type.make_driver(*host);
  for (int i = 0; i < count; ++i) driver->read(kAddress);
}

void discharge(const bqemu::ChipType& type, int minutes) {
  bqemu::Bench bench{bqemu::ChipConfig(type)};
  bench.set_sense(bqemu::millivolts(-20));
  bench.wait(std::chrono::minutes{minutes});
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) throw std::invalid_argument("usage: pace CHIP reads|polls|minutes COUNT");
  const std::string chip = argv[1], job = argv[2];
  const int count = std::stoi(argv[3]);
  if (job == "polls") {
    poll(chip, count);
  } else if (job == "reads") {
    read(bqemu::chip_type(chip), count);
  } else {
    discharge(bqemu::chip_type(chip), count);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
