// Faults that must strike at one moment of the chip's work. They find it from its waveform probes.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/faults.hpp"
#include "faults/fault_watcher.hpp"

namespace bqemu {
namespace {

// Tells whether a probe shows one word.
std::function<bool()> shows(const Model& chip, std::string_view name, std::string_view word) {
  return [probe = chip.probe(name), word] { return probe.words(probe.read()) == word; };
}

class FlashPowerCuts final : public FaultWatcher<FlashPowerCuts> {
 public:
  explicit FlashPowerCuts(Bench& bench) : FaultWatcher(bench) {
    for (std::size_t i = 0; i < bench.chip_count(); ++i) {
      const auto altering = [ready = shows(bench.chip(i), "flash_state", "Ready"),
                             reading = shows(bench.chip(i), "flash_op", "FlashReadPage")] {
        return !ready() && !reading();
      };
      flashes_.push_back({&bench.pack(i), altering, altering()});
    }
  }

  void add(Duration after, Duration length) { cuts_.push_back({after, length}); }

  // A command that has just ended takes a few clocks to show, and is not the next one.
  void wire_changed(Duration /*time*/, const WireState& wire) override {
    if (wire.host == HostDrive::Low) armed_ = cuts_.size();
  }

  bool watches_clocks() const override { return true; }

  void clocked(Duration time) override {
    std::vector<Pack*> started;
    for (Flash& flash : flashes_) {
      const bool was_altering = std::exchange(flash.was_altering, flash.altering());
      if (flash.was_altering && !was_altering) started.push_back(flash.pack);
    }
    if (started.empty() || armed_ == 0) return;
    for (; armed_ > 0; --armed_, cuts_.pop_front()) {
      const auto [after, length] = cuts_.front();
      for (Pack* pack : sharing_a_supply(started)) {
        bench().at(time + after, [pack] { pack->set_supply(Supply::Off); });
        bench().at(time + after + length, [pack] { pack->set_supply(Supply::On); });
      }
    }
    leave_if_idle();
  }

  bool idle() const { return cuts_.empty(); }

 private:
  struct Flash {
    Pack* pack;
    std::function<bool()> altering;
    bool was_altering;
  };
  struct Cut {
    Duration after, length;
  };

  // Chips without a name stand for one pack.
  std::vector<Pack*> sharing_a_supply(const std::vector<Pack*>& packs) const {
    const auto is_unnamed = [](const Pack* pack) { return pack->name().empty(); };
    std::vector<Pack*> all;
    for (const Flash& flash : flashes_) {
      if (std::ranges::count(packs, flash.pack) != 0 ||
          (is_unnamed(flash.pack) && std::ranges::any_of(packs, is_unnamed)))
        all.push_back(flash.pack);
    }
    return all;
  }

  std::vector<Flash> flashes_;
  std::deque<Cut> cuts_;
  std::size_t armed_ = 0;  // how many, from the oldest
};

class CarryStalls final : public FaultWatcher<CarryStalls> {
 public:
  CarryStalls(Bench& bench, Bus bus) : FaultWatcher(bench) {
    for (std::size_t i = 0; i < bench.chip_count(); ++i) {
      const Model& chip = bench.chip(i);
      // At a pulse of the host's, an HDQ chip has sent its byte, and an SDQ chip is about to.
      const auto between_bytes = [bits = chip.probe("bit_count")] { return bits.read() == 0; };
      chips_.push_back({bus == Bus::Hdq ? between_bytes : shows(chip, "memory_state", "SendData"),
                        chip.probe("address"), &bench.pack(i)});
    }
  }

  void add(const Register& counter) {
    Stalls& stalls = stalls_[counter.address];
    stalls.counter = counter.name;
    ++stalls.fresh;
  }

  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}

  void before_pulse() override {
    bool struck = false;
    for (auto& [address, stalls] : stalls_) {
      const auto reader = std::ranges::find_if(chips_, [first = address](const Chip& chip) {
        const std::int64_t byte = chip.address.read() - first;
        return chip.pack->inserted() && chip.reading() && (byte == 0 || byte == 1);
      });
      // A read that was over before the fault was injected still shows, and must not set it off.
      if (reader == chips_.end()) {
        stalls.armed += std::exchange(stalls.fresh, 0);
      } else if (stalls.armed > 0) {
        const Probe count = reader->pack->chip().probe(stalls.counter);
        for (auto left = std::exchange(stalls.armed, 0); left > 0; --left) await_carry(count);
        struck = true;
      }
    }
    if (struck) leave_if_idle();
  }

  bool idle() const {
    return std::ranges::all_of(
        stalls_, [](const auto& entry) { return entry.second.fresh + entry.second.armed == 0; });
  }

 private:
  struct Chip {
    std::function<bool()> reading;
    Probe address;
    const Pack* pack;
  };
  struct Stalls {
    std::string_view counter;
    std::size_t fresh = 0, armed = 0;
  };

  void await_carry(const Probe& count) {
    const std::int64_t high_byte = count.read() >> 8;
    for (const Duration end = bench().now() + kLongestStall; count.read() >> 8 == high_byte;) {
      if (bench().now() >= end) {
        throw InputError(
            fmt::format("{} does not carry within {}: set a sense voltage that runs it", count.name,
                        to_string(kLongestStall)));
      }
      bench().wait(kGaugeTick);
    }
  }

  std::vector<Chip> chips_;
  std::map<std::uint16_t, Stalls> stalls_;  // by the counter's address
};

}  // namespace

void cut_power_in_flash(Bench& bench, Duration after, Duration length) {
  if (after < Duration{} || length < std::chrono::microseconds{1}) {
    throw InputError("a power cut needs a time to come, and lasts at least 1us");
  }
  FlashPowerCuts::on(bench).add(after, length);
}

void stall_until_carry(Bench& bench, const ChipType& type, std::string_view counter) {
  constexpr std::array<std::string_view, 4> kCounters{"DCR", "CCR", "DTC", "CTC"};
  const Register& reg = type.find_register(counter);
  if (reg.bits != 16 || std::ranges::find(kCounters, reg.name) == kCounters.end()) {
    throw InputError("a carry needs DCR, CCR, DTC or CTC, of a chip that has those counters");
  }
  CarryStalls::on(bench, type.bus).add(reg);
}

}  // namespace bqemu
