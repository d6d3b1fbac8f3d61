// Faults that must strike at one moment of the chip's work. They find it from its waveform probes.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/faults.hpp"

namespace bqemu {
namespace {

// Tells whether a probe shows one word.
std::function<bool()> shows(const Model& chip, std::string_view name, std::string_view word) {
  return [probe = chip.probe(name), word] { return probe.words(probe.read()) == word; };
}

class FlashPowerCut final : public Observer {
 public:
  FlashPowerCut(Bench& bench, Duration after, Duration length)
      : bench_(bench), after_(after), length_(length) {
    for (std::size_t i = 0; i < bench.chip_count(); ++i) {
      const auto altering = [ready = shows(bench.chip(i), "flash_state", "Ready"),
                             reading = shows(bench.chip(i), "flash_op", "FlashReadPage")] {
        return !ready() && !reading();
      };
      flashes_.push_back({altering, altering()});
    }
  }

  // A command that has just ended takes a few clocks to show, and is not the next one.
  void wire_changed(Duration /*time*/, const WireState& wire) override {
    armed_ = armed_ || wire.host == HostDrive::Low;
  }

  bool watches_clocks() const override { return true; }

  void clocked(Duration time) override {
    bool started = false;
    for (Flash& flash : flashes_) {
      const bool was_altering = std::exchange(flash.was_altering, flash.altering());
      started = started || (flash.was_altering && !was_altering);
    }
    if (!started || !armed_) return;
    flashes_.clear();
    bench_.at(time + after_, [&bench = bench_] { bench.set_supply(Supply::Off); });
    bench_.at(time + after_ + length_, [&bench = bench_] { bench.set_supply(Supply::On); });
    bench_.at(time, [this] { bench_.detach(*this); });
  }

 private:
  struct Flash {
    std::function<bool()> altering;
    bool was_altering;
  };

  Bench& bench_;
  Duration after_, length_;
  std::vector<Flash> flashes_;
  bool armed_ = false;
};

class CarryStall final : public Observer {
 public:
  CarryStall(Bench& bench, Bus bus, const Register& counter) : bench_(bench), counter_(counter) {
    for (std::size_t i = 0; i < bench.chip_count(); ++i) {
      const Model& chip = bench.chip(i);
      // At a pulse of the host's, an HDQ chip has sent its byte, and an SDQ chip is about to.
      const auto between_bytes = [bits = chip.probe("bit_count")] { return bits.read() == 0; };
      chips_.push_back({bus == Bus::Hdq ? between_bytes : shows(chip, "memory_state", "SendData"),
                        chip.probe("address"), chip.probe(counter.name)});
    }
  }

  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}

  void before_pulse() override {
    const auto reader = std::ranges::find_if(chips_, [&](const Chip& chip) {
      const std::int64_t byte = chip.address.read() - counter_.address;
      return chip.reading() && (byte == 0 || byte == 1);
    });
    // A read that was over before the fault was injected still shows, and must not set it off.
    armed_ = armed_ || reader == chips_.end();
    if (!armed_ || reader == chips_.end()) return;

    const Probe count = reader->count;
    chips_.clear();
    const std::int64_t high_byte = count.read() >> 8;
    for (const Duration end = bench_.now() + kLongestStall; count.read() >> 8 == high_byte;) {
      if (bench_.now() >= end) {
        throw InputError(
            fmt::format("{} does not carry within {}: set a sense voltage that runs it",
                        counter_.name, to_string(kLongestStall)));
      }
      bench_.wait(kGaugeTick);
    }
    bench_.at(bench_.now(), [this] { bench_.detach(*this); });
  }

 private:
  struct Chip {
    std::function<bool()> reading;
    Probe address, count;
  };

  Bench& bench_;
  Register counter_;
  std::vector<Chip> chips_;
  bool armed_ = false;
};

}  // namespace

void cut_power_in_flash(Bench& bench, Duration after, Duration length) {
  if (after < Duration{} || length < std::chrono::microseconds{1}) {
    throw InputError("a power cut needs a time to come, and lasts at least 1us");
  }
  bench.adopt(std::make_unique<FlashPowerCut>(bench, after, length));
}

void stall_until_carry(Bench& bench, const ChipType& type, std::string_view counter) {
  constexpr std::array<std::string_view, 4> kCounters{"DCR", "CCR", "DTC", "CTC"};
  const Register& reg = type.find_register(counter);
  if (reg.bits != 16 || std::ranges::find(kCounters, reg.name) == kCounters.end()) {
    throw InputError("a carry needs DCR, CCR, DTC or CTC of a bq2019 or bq2023");
  }
  bench.adopt(std::make_unique<CarryStall>(bench, type.bus, reg));
}

}  // namespace bqemu
