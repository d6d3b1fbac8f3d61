// The C API for the test: benches, statements and findings.

#include "bqemu/hal.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "hal/hal_state.hpp"

namespace bqemu::hal {
namespace {

constexpr std::size_t kMostReadingText = 1 << 20;

std::string text_of(const char* text) {
  if (text == nullptr) throw InputError("a null pointer was given for a text");
  return text;
}

template <typename Items>
std::string lines_of(const Items& items) {
  std::string text;
  for (const auto& item : items) text += to_string(item) + "\n";
  return text;
}

void keep_reading(const Reading& reading) {
  if (state().readings.size() < kMostReadingText) state().readings += to_string(reading) + "\n";
}

void throw_failures(const ScriptResult& result) {
  if (result.passed()) return;
  std::string text = lines_of(result.failures);
  text.pop_back();
  throw BusError(text);
}

template <typename MakeScript>
bqemu_status open_bench(MakeScript make_script) {
  State& now = state();
  now.close();
  return guarded([&] {
    now.process = getpid();
    now.last_findings.reset();
    now.worst = BQEMU_OK;
    now.error.clear();
    now.readings.clear();
    now.bench = std::make_unique<OpenBench>(make_script());
    throw_failures(now.bench->simulation.run(keep_reading));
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

}  // namespace
}  // namespace bqemu::hal

namespace hal = bqemu::hal;
using hal::guarded;
using hal::state;

bqemu_status bqemu_open(const char* script) {
  return hal::open_bench([=] { return bqemu::Script::parse(hal::text_of(script), "bqemu_open"); });
}

bqemu_status bqemu_open_at(const char* script, int corner) {
  return hal::open_bench([=] {
    const std::optional<bqemu::Corner> known = hal::corner_of(corner);
    if (!known) throw bqemu::InputError("a corner is BQEMU_TYPICAL, BQEMU_FAST or BQEMU_SLOW");
    return bqemu::Script::parse(hal::text_of(script), "bqemu_open_at").at_corner(*known);
  });
}

const char* bqemu_corner_name(int corner) {
  const std::optional<bqemu::Corner> known = hal::corner_of(corner);
  return known ? state().corner_names.at(corner).assign(to_string(*known)).c_str() : "";
}

bqemu_status bqemu_run(const char* statements) {
  return guarded([=] {
    state().readings.clear();
    hal::throw_failures(
        state().open().simulation.run(hal::text_of(statements), "bqemu_run", hal::keep_reading));
  });
}

bqemu_status bqemu_record(const char* waveform) {
  return guarded([=] {
    const std::filesystem::path path = hal::text_of(waveform);
    state().open().simulation.record(path, std::filesystem::path(path).replace_extension(".gtkw"));
  });
}

bqemu_status bqemu_discard_flash() {
  return guarded([] { state().open().simulation.discard_flash(); });
}

const char* bqemu_warnings() {
  std::string& text = state().warnings.erase();
  guarded([&] {
    const bqemu::Findings findings = state().findings();
    for (const std::string& warning : findings.warnings) text += warning + "\n";
    text += hal::lines_of(findings.bus_warnings);
  });
  return text.c_str();
}

bqemu_status bqemu_peek(const char* name, double* value) {
  return guarded([=] {
    if (value == nullptr) throw bqemu::InputError("a null pointer was given for the value");
    *value = state().open().simulation.bench().peek(hal::text_of(name));
  });
}

const char* bqemu_causes() {
  std::string& text = state().causes.erase();
  guarded([&] { text = hal::lines_of(state().findings().causes); });
  return text.c_str();
}

const char* bqemu_readings() {
  return state().readings.c_str();
}

const char* bqemu_transfers() {
  std::string& text = state().transfer_text.erase();
  guarded([&] { text = hal::lines_of(state().open().simulation.monitor().transfers()); });
  return text.c_str();
}

const bqemu_transfer* bqemu_transfer_list(size_t* count) {
  state().transfer_list.clear();
  guarded([=] {
    if (count == nullptr) throw bqemu::InputError("a null pointer was given for the count");
    *count = 0;
    state().transfers = state().open().simulation.monitor().transfers();
    for (const bqemu::Transfer& transfer : state().transfers) {
      state().transfer_list.push_back(
          {static_cast<uint64_t>(transfer.start.count()),
           static_cast<uint64_t>(transfer.end.count()), hal::kind_of(transfer),
           transfer.address ? *transfer.address : -1, transfer.data.data(), transfer.data.size(),
           transfer.text.c_str()});
    }
    *count = state().transfer_list.size();
  });
  return state().transfer_list.data();
}

bqemu_status bqemu_close() {
  hal::State& now = state();
  now.close();
  hal::Problem collected = std::exchange(now.uncollected, {});
  if (collected.status > now.worst) {  // of an earlier bench
    now.worst = collected.status;
    now.error = std::move(collected.text);
  }
  return now.worst;
}

const char* bqemu_error() {
  return state().error.c_str();
}
