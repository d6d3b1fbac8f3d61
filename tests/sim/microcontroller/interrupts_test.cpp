// When handlers run, and what the monitor tells drivers that are made of them.

#include <string>
#include <vector>

#include "sim/driver_advice/c_drivers.hpp"

namespace bqemu::test {
namespace {

using Times = std::vector<std::uint64_t>;

void note_time(void* times) {
  static_cast<Times*>(times)->push_back(bqemu_micros());
}

// The ways in which firmware gets an HDQ answer from an edge interrupt.
struct EdgeReader {
  enum class Style { Timer, Delay, Timestamps, ReadsLevel, PollsForRise, SleepsForRise };

  Style style = Style::Timer;
  unsigned sample_us = 60, listen_from_us = 150, patience_us = 3000;
  unsigned value = 0, bits = 0;
  std::uint64_t fall = 0;

  void take(bool bit) { value |= (bit ? 1U : 0U) << bits++; }
  void take_width() { take(bqemu_micros() - fall < 65); }
  static void sample(void* self) { static_cast<EdgeReader*>(self)->take(bqemu_read_pin() != 0); }

  void on_fall() {
    fall = bqemu_micros();
    if (style == Style::Timer) return bqemu_after_us(sample_us, sample, this);
    if (style == Style::Delay) {
      bqemu_delay_us(sample_us);
      sample(this);
    } else if (style == Style::PollsForRise) {
      while (bqemu_read_pin() == 0) continue;
      take_width();
    } else if (style == Style::SleepsForRise) {
      bqemu_wait_for_pin(1, 200);
      take_width();
    }
  }

  void on_edge(bool high) {
    if (style == Style::ReadsLevel) high = bqemu_read_pin() != 0;
    if (!high) return on_fall();
    if (style == Style::Timestamps || style == Style::ReadsLevel) take_width();
  }

  unsigned read(unsigned address) {
    value = bits = 0;
    HdqDriver{.listen_from_us = listen_from_us}.ask(address);
    bqemu_on_edge(
        [](int level, void* self) { static_cast<EdgeReader*>(self)->on_edge(level != 0); }, this);
    bqemu_delay_us(patience_us);
    bqemu_on_edge(nullptr, nullptr);
    return value;
  }
};

using EdgeStyle = EdgeReader::Style;
constexpr unsigned kClrAddress = 0x63;

TEST_CASE("a right interrupt-driven reader gets its byte and no warning, in any style") {
  const OpenGauge gauge(GENERATE("chip bq2019\nwrite 0x02 0xA5", "chip bq2016"), each_corner());
  const unsigned expected = HdqDriver{}.read(0x02).value_or(0);
  REQUIRE(expected != 0);
  for (const unsigned latency_us : {0, 3, 14}) {
    bqemu_set_interrupt_latency_ns(latency_us * 1000);
    for (int style = 0; style <= static_cast<int>(EdgeStyle::SleepsForRise); ++style) {
      CAPTURE(latency_us, style);
      CHECK(EdgeReader{static_cast<EdgeStyle>(style), 51}.read(0x02) == expected);
      CHECK_THAT(warnings(), Equals(""));
    }
  }
}

TEST_CASE("a handler that samples too late or too early is told so at every corner") {
  const OpenGauge gauge("chip bq2019", each_corner());
  const EdgeStyle style = GENERATE(EdgeStyle::Timer, EdgeStyle::Delay);
  const unsigned sample_us = GENERATE(25U, 100U);
  EdgeReader{style, sample_us}.read(kClrAddress);
  check_only_warning("samples the chip's bit " + std::to_string(sample_us) + "us after its fall");
}

TEST_CASE("latency makes a right handler late, and twice over with a timer") {
  const OpenGauge gauge("chip bq2019", each_corner());
  bqemu_set_interrupt_latency_ns(25'000);
  const bool by_timer = GENERATE(false, true);
  EdgeReader{by_timer ? EdgeStyle::Timer : EdgeStyle::Delay}.read(kClrAddress);
  check_only_warning(by_timer ? "bit 110us after its fall" : "bit 85us after its fall");
}

TEST_CASE("an edge interrupt that is turned on late, or off early, is told so") {
  const OpenGauge gauge("chip bq2019");
  SECTION("late") {
    EdgeReader{.listen_from_us = 250}.read(kClrAddress);
    check_only_warning("t(RSPS): the host starts to listen 250us");
  }
  SECTION("early") {
    EdgeReader{.patience_us = 100}.read(kClrAddress);
    bqemu_delay_us(3000);
    check_only_warning("t(RSPS): the host gives up 250us");
  }
}

TEST_CASE("an SDQ host may time each slot's rise, but is told of a late sample") {
  const OpenGauge gauge("chip bq2023", each_corner());
  Times edges;
  bqemu_on_edge([](int /*level*/, void* times) { note_time(times); }, &edges);
  pulse(500, 1000);
  CHECK(edges.size() == 4);  // the reset and the presence pulse
  SdqDriver::send({0xCC, 0x99});
  SECTION("by the time of the rise") {
    unsigned profile = 0;
    for (int i = 0; i < 8; ++i) {
      pulse(5, 70);
      profile |= (edges.back() - edges[edges.size() - 2] < 10 ? 1U : 0U) << i;
    }
    CHECK(profile == 0x55);
    CHECK_THAT(warnings(), Equals(""));
  }
  SECTION("by a late sample") {
    SdqDriver{.sample_us = 25}.receive();
    check_only_warning("t(RDV): the host samples 25us into a read slot");
  }
}

TEST_CASE("timers run in order during any wait, after the latency, unless cancelled") {
  const OpenGauge gauge("chip bq2019");
  Times times, cancelled;
  bqemu_set_interrupt_latency_ns(2000);
  for (const unsigned us : {5'000'000U, 10U, 700U}) bqemu_after_us(us, note_time, &times);
  bqemu_after_us(20, note_time, &cancelled);
  bqemu_cancel_timer(note_time, &cancelled);
  while (times.empty()) bqemu_read_pin();
  CHECK(bqemu_wait_for_interrupt(600) == 0);
  CHECK(bqemu_wait_for_interrupt(600) == 1);
  CHECK(bqemu_micros() == 702);
  bqemu_run("wait 1min");
  CHECK(times == Times{12, 702, 5'000'002});
  CHECK(cancelled.empty());
}

TEST_CASE("a handler holds up other handlers, the end of a delay, and all of a delay loop") {
  const OpenGauge gauge("chip bq2019");
  const auto busy = [](void*) { bqemu_delay_us(100); };
  Times times;
  bqemu_after_us(10, busy, nullptr);
  bqemu_after_us(20, note_time, &times);
  bqemu_delay_us(500);
  CHECK(times == Times{110});
  CHECK(bqemu_micros() == 500);
  bqemu_after_us(10, busy, nullptr);
  bqemu_delay_us(50);
  CHECK(bqemu_micros() == 610);
  bqemu_after_us(10, busy, nullptr);
  bqemu_spin_ns(500'000);
  CHECK(bqemu_micros() == 1210);
}

TEST_CASE("masked interrupts wait, and keep one fall and one rise") {
  const OpenGauge gauge("chip bq2019");
  std::string levels;
  bqemu_on_edge([](int level, void* text) { *static_cast<std::string*>(text) += "01"[level]; },
                &levels);
  CHECK(bqemu_mask_interrupts(1) == 0);
  for (int i = 0; i < 3; ++i) pulse(200, 250);
  CHECK(levels.empty());
  CHECK(bqemu_mask_interrupts(0) == 1);
  CHECK(levels == "01");
  pulse(200, 250);
  CHECK(levels == "0101");
}

void rearm_at_once(void* count) {
  ++*static_cast<int*>(count);
  bqemu_after_us(0, rearm_at_once, count);
}

TEST_CASE("a handler that raises itself does not stop time") {
  const OpenGauge gauge("chip bq2019");
  int count = 0;
  rearm_at_once(&count);
  bqemu_delay_us(10);
  CHECK(count == 102);  // by hand, at 0, and after each poll time of 100 ns
}

TEST_CASE("handlers end with their bench, and misuse is an error") {
  Times times;
  bqemu_open("chip bq2019");
  bqemu_after_us(10, note_time, &times);
  bqemu_open("chip bq2019");
  bqemu_delay_us(20);
  CHECK(times.empty());

  std::string error;
  SECTION("no handler") {
    bqemu_after_us(1, nullptr, nullptr);
    error = "null pointer";
  }
  SECTION("too many timers") {
    for (int i = 0; i <= 10'000; ++i) bqemu_after_us(1, note_time, &times);
    error = "at most 10000 timers";
  }
  SECTION("a latency of seconds") {
    CHECK(bqemu_set_interrupt_latency_ns(2'000'000'000) == BQEMU_BAD_INPUT);
    error = "from 0s to 1s";
  }
  SECTION("closing in a handler") {
    bqemu_after_us(1, [](void*) { bqemu_close(); }, nullptr);
    bqemu_delay_us(5);
    error = "a handler has closed the bench";
  }
  CHECK_THAT(bqemu_error(), ContainsSubstring(error));
  CHECK(bqemu_close() == BQEMU_BAD_INPUT);
}

}  // namespace
}  // namespace bqemu::test
