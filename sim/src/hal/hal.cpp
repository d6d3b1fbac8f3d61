#include "bqemu/hal.h"

#include <algorithm>
#include <array>

#include "bqemu/instruments.hpp"
#include "bqemu/script.hpp"

namespace bqemu {
namespace {

constexpr Duration kUsualPoll{100}, kLongestPoll = std::chrono::milliseconds{1};

struct OpenBench {
  explicit OpenBench(Script setup) : script(std::move(setup)) {
    instruments.monitor().expect_samples();
  }

  // Lets a loop that only reads the pin or the clock make progress.
  void poll(std::optional<Duration>& last) {
    if (last == bench.now()) bench.wait(poll_time);
    last = bench.now();
  }

  Monitor& monitor() { return instruments.monitor(); }

  Script script;
  std::vector<ChipConfig> chips = script.chips();
  Bench bench{chips};
  Instruments instruments{bench, chips};
  Duration poll_time = kUsualPoll;
  std::optional<Duration> pin_read, clock_read;
};

struct HalState {
  OpenBench& open() const {
    if (!bench) throw InputError("no bench is open: call bqemu_open() first");
    return *bench;
  }

  std::unique_ptr<OpenBench> bench;
  bqemu_status worst = BQEMU_OK;
  std::string error, warnings, transfer_text;
  std::vector<Transfer> transfers;
  std::vector<bqemu_transfer> transfer_list;  // points into `transfers`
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

template <typename MakeScript>
bqemu_status open_bench(MakeScript make_script) {
  if (state.bench) bqemu_close();
  state = {};
  return guarded([&] {
    state.bench = std::make_unique<OpenBench>(make_script());
    run_checked(state.bench->script);
  });
}

std::optional<Corner> corner_of(int corner) {
  switch (corner) {
    case BQEMU_TYPICAL: return Corner::Typical;
    case BQEMU_FAST: return Corner::Fast;
    case BQEMU_SLOW: return Corner::Slow;
    default: return std::nullopt;
  }
}

bqemu_transfer_kind kind_of(const Transfer& transfer) {
  switch (transfer.kind) {
    case Transfer::Kind::Read: return BQEMU_READ;
    case Transfer::Kind::Write: return BQEMU_WRITE;
    case Transfer::Kind::Erase: return BQEMU_ERASE;
    default: return BQEMU_OTHER;
  }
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
    high = open.bench.sample();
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
  return bqemu::open_bench(
      [=] { return bqemu::Script::parse(bqemu::text_of(script), "bqemu_open"); });
}

bqemu_status bqemu_open_at(const char* script, int corner) {
  return bqemu::open_bench([=] {
    const std::optional<bqemu::Corner> known = bqemu::corner_of(corner);
    if (!known) throw bqemu::InputError("a corner is BQEMU_TYPICAL, BQEMU_FAST or BQEMU_SLOW");
    return bqemu::Script::parse(bqemu::text_of(script), "bqemu_open_at").at_corner(*known);
  });
}

const char* bqemu_corner_name(int corner) {
  thread_local std::array<std::string, BQEMU_CORNERS> names;
  const std::optional<bqemu::Corner> known = bqemu::corner_of(corner);
  return known ? names.at(corner).assign(to_string(*known)).c_str() : "";
}

bqemu_status bqemu_set_poll_ns(uint32_t nanoseconds) {
  return guarded([time = bqemu::Duration{nanoseconds}] {
    if (time.count() == 0 || time > bqemu::kLongestPoll) {
      throw bqemu::InputError("a poll takes from 1ns to 1ms");
    }
    state.open().poll_time = time;
  });
}

int bqemu_wait_for_pin(int level, uint32_t timeout_us) {
  bool reached = false;
  guarded([&] {
    reached = state.open().bench.wait_for_line(level != 0, std::chrono::microseconds{timeout_us});
  });
  return reached ? 1 : 0;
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
    for (const bqemu::Warning& warning : state.open().monitor().final_warnings()) {
      state.warnings += to_string(warning) + "\n";
    }
  });
  return state.warnings.c_str();
}

const char* bqemu_transfers() {
  state.transfer_text.clear();
  guarded([] {
    for (const bqemu::Transfer& transfer : state.open().monitor().transfers()) {
      state.transfer_text += to_string(transfer) + "\n";
    }
  });
  return state.transfer_text.c_str();
}

const bqemu_transfer* bqemu_transfer_list(size_t* count) {
  state.transfer_list.clear();
  guarded([=] {
    if (count == nullptr) throw bqemu::InputError("a null pointer was given for the count");
    *count = 0;
    state.transfers = state.open().monitor().transfers();
    for (const bqemu::Transfer& transfer : state.transfers) {
      state.transfer_list.push_back(
          {static_cast<uint64_t>(transfer.start.count()),
           static_cast<uint64_t>(transfer.end.count()), bqemu::kind_of(transfer),
           transfer.address ? *transfer.address : -1, transfer.data.data(), transfer.data.size(),
           transfer.text.c_str()});
    }
    *count = state.transfer_list.size();
  });
  return state.transfer_list.data();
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
