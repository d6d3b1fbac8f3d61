// Most turns of a polling loop are only counted. That must not show.

#include <random>
#include <string>
#include <vector>

#include "bqemu/microcontroller.hpp"
#include "bqemu/simulation.hpp"
#include "support/catch.hpp"

namespace bqemu::test {
namespace {

using std::chrono::microseconds;

// What hal.h says of reading the pin and the clock, done turn by turn.
class PlainHost {
 public:
  explicit PlainHost(Bench& bench) : bench_(bench) {}

  Bench& bench() { return bench_; }
  void set_poll_time(Duration time) { period_ = time; }
  Duration now() const { return bench_.now(); }
  Duration read_clock() { return move_on(clock_read_); }
  bool read_pin() {
    move_on(pin_read_);
    return bench_.sample();
  }

 private:
  Duration move_on(Duration& last_call) {
    if (last_call == now()) bench_.wait(period_);
    return last_call = now();
  }

  Bench& bench_;
  Duration period_{}, pin_read_{-1}, clock_read_{-1};
};

// A host that sends one valid request, and then polls, pauses and strobes at random. Returns when
// it saw each change, and what it was told.
template <typename Host>
std::vector<std::string> wander(bool hdq, unsigned seed) {
  std::mt19937 random(seed);
  Script script = Script::parse(hdq ? "chip bq2019" : "chip bq2023");
  Simulation simulation(script.at_corner(static_cast<Corner>(random() % 3)));
  simulation.run(random() % 2 == 0 ? "fault rise 3us" : "fault glitch 2us after 2500us", "fault");
  simulation.monitor().expect_samples();
  Host host(simulation.bench());
  const Duration period{30 + random() % 1200};
  host.set_poll_time(period);

  const auto pulse = [&](unsigned low_us, unsigned high_us) {
    host.bench().drive(HostDrive::Low);
    host.bench().wait(microseconds{low_us});
    host.bench().drive(HostDrive::Released);
    host.bench().wait(microseconds{high_us});
  };
  std::vector<std::string> seen;
  const auto poll = [&](unsigned most_us) {
    const auto turns = microseconds{random() % most_us} / period;
    const auto clock_style = random() % 4;  // how often a turn reads the clock; 3 is at random
    Duration clock_sum = random() % 2 == 0 ? host.read_clock() : Duration{};
    const bool first = host.read_pin();
    bool level = first;
    for (std::int64_t i = 0; i < turns && level == first; ++i) {
      for (auto reads = clock_style < 3 ? clock_style : random() % 3; reads > 0; --reads) {
        clock_sum += host.read_clock();
      }
      level = host.read_pin();
    }
    if (random() % 2 == 0) clock_sum += host.read_clock();
    seen.push_back(std::to_string(clock_sum.count()));
    seen.push_back(std::to_string(host.now().count()) + (level ? " high" : " low"));
    host.bench().wait(Duration{1} + microseconds{random() % 2 == 0 ? 0 : random() % (most_us / 4)});
  };

  if (hdq) {
    pulse(200, 50);
    for (int i = 0; i < 8; ++i) (0x63 >> i & 1) != 0 ? pulse(40, 160) : pulse(120, i < 7 ? 80 : 1);
    for (int i = 0; i < 24; ++i) poll(400);
  } else {
    pulse(500, 1);
    poll(100);
    host.bench().wait(microseconds{480});
    for (int i = 0; i < 16; ++i) (0x99CC >> i & 1) != 0 ? pulse(5, 65) : pulse(62, 8);
    for (int i = 0; i < 8; ++i) {
      pulse(2, random() % 20);
      poll(40);
      host.bench().wait(microseconds{65});
    }
  }
  for (const Warning& warning : simulation.findings().bus_warnings) {
    seen.push_back(to_string(warning));
  }
  return seen;
}

TEST_CASE("a loop's samples and warnings are those of waiting and sampling turn by turn") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    REQUIRE(wander<Microcontroller>(seed % 2 == 0, seed) == wander<PlainHost>(seed % 2 == 0, seed));
  }
}

}  // namespace
}  // namespace bqemu::test
