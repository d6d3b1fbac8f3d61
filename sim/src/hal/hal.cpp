#include "bqemu/hal.h"

#include <algorithm>

#include "bqemu/instruments.hpp"
#include "bqemu/script.hpp"

namespace bqemu {
namespace {

constexpr Duration kPollTime{100};

struct OpenBench {
  explicit OpenBench(Script setup) : script(std::move(setup)) {}

  // Lets a loop that only reads the pin or the clock make progress.
  void poll(std::optional<Duration>& last) {
    if (last == bench.now()) bench.wait(kPollTime);
    last = bench.now();
  }

  Script script;
  std::vector<ChipConfig> chips = script.chips();
  Bench bench{chips};
  Instruments instruments{bench, chips};
  std::optional<Duration> pin_read, clock_read;
};

struct HalState {
  OpenBench& open() const {
    if (!bench) throw InputError("no bench is open: call bqemu_open() first");
    return *bench;
  }

  std::unique_ptr<OpenBench> bench;
  bqemu_status worst = BQEMU_OK;
  std::string error, warnings;
};

thread_local HalState state;

// No exception may reach C.
template <typename Work>
bqemu_status guarded(Work work) {
  bqemu_status status = BQEMU_OK;
  try {
    work();
  } catch (const std::exception& error) {
    status = dynamic_cast<const BusError*>(&error) != nullptr ? BQEMU_FAILED : BQEMU_BAD_INPUT;
    state.error = error.what();
  }
  state.worst = std::max(state.worst, status);
  return status;
}

std::string text_of(const char* text) {
  if (text == nullptr) throw InputError("a null pointer was given for a text");
  return text;
}

void run_checked(const Script& script) {
  std::string failures;
  for (const Failure& failure : script.run(state.open().bench).failures) {
    failures += (failures.empty() ? "" : "\n") + to_string(failure);
  }
  if (!failures.empty()) throw BusError(failures);
}

void drive(HostDrive level) {
  guarded([=] { state.open().bench.drive(level); });
}

void delay(Duration time) {
  guarded([=] { state.open().bench.wait(time); });
}

}  // namespace
}  // namespace bqemu

using bqemu::guarded;
using bqemu::state;

void bqemu_pull_low() {
  bqemu::drive(bqemu::HostDrive::Low);
}

void bqemu_release() {
  bqemu::drive(bqemu::HostDrive::Released);
}

void bqemu_drive_high() {
  bqemu::drive(bqemu::HostDrive::High);
}

void bqemu_delay_us(uint32_t microseconds) {
  bqemu::delay(std::chrono::microseconds{microseconds});
}

void bqemu_delay_ns(uint32_t nanoseconds) {
  bqemu::delay(std::chrono::nanoseconds{nanoseconds});
}

int bqemu_read_pin() {
  bool high = true;
  guarded([&] {
    bqemu::OpenBench& open = state.open();
    open.poll(open.pin_read);
    high = open.bench.line();
  });
  return high ? 1 : 0;
}

uint64_t bqemu_micros() {
  // Without a bench the clock still has to run, or a driver's time-out would never end.
  thread_local uint64_t microseconds = 0;
  ++microseconds;
  guarded([] {
    bqemu::OpenBench& open = state.open();
    open.poll(open.clock_read);
    microseconds = static_cast<uint64_t>(open.bench.now() / std::chrono::microseconds{1});
  });
  return microseconds;
}

bqemu_status bqemu_open(const char* script) {
  if (state.bench) bqemu_close();
  state = {};
  return guarded([=] {
    state.bench = std::make_unique<bqemu::OpenBench>(
        bqemu::Script::parse(bqemu::text_of(script), "bqemu_open"));
    bqemu::run_checked(state.bench->script);
  });
}

bqemu_status bqemu_run(const char* statements) {
  return guarded([=] {
    bqemu::run_checked(state.open().script.followed_by(bqemu::text_of(statements), "bqemu_run"));
  });
}

bqemu_status bqemu_record(const char* waveform) {
  return guarded([=] {
    const std::filesystem::path path = bqemu::text_of(waveform);
    state.open().instruments.record(path, std::filesystem::path(path).replace_extension(".gtkw"));
  });
}

const char* bqemu_warnings() {
  state.warnings.clear();
  guarded([] {
    for (const bqemu::Warning& warning : state.open().instruments.monitor().warnings()) {
      state.warnings += to_string(warning) + "\n";
    }
  });
  return state.warnings.c_str();
}

bqemu_status bqemu_close() {
  if (!state.bench) return state.worst;
  guarded([] { state.bench->script.save_flash(state.bench->bench); });
  guarded([] { state.bench->instruments.finish(); });
  state.bench.reset();
  return state.worst;
}

const char* bqemu_error() {
  return state.error.c_str();
}
