#pragma once

#include <avr_extint.h>
#include <avr_ioport.h>
#include <sim_avr.h>

#include <bqemu/bench.hpp>
#include <bqemu/error.hpp>
#include <string>

/// Keeps a bench in step with an AVR, and one of its pins on the wire.
class PinBridge {
 public:
  /// `pin` is a name such as "PD2".
  PinBridge(avr_t& avr, const std::string& pin, bqemu::Bench& bench)
      : avr_(avr), bench_(bench), start_(bench.now()), last_low_(start_) {
    for (avr_io_t* io = avr.io_port; io != nullptr; io = io->next) {
      const std::string_view kind = io->kind;
      auto* port = reinterpret_cast<avr_ioport_t*>(io);
      if (kind == "port" && pin.size() == 3 && pin[1] == port->name) port_ = port;
      if (kind == "extint") external_ = reinterpret_cast<avr_extint_t*>(io);
    }
    if (port_ == nullptr || pin[0] != 'P' || pin[2] < '0' || pin[2] > '7') {
      throw bqemu::InputError("the " + std::string(avr.mmcu) + " has no pin " + pin);
    }
    bit_ = pin[2] - '0';
    auto& reader = avr.io[AVR_DATA_TO_IO(port_->r_pin)].r;
    read_port_ = reader.c;
    reader.c = read_pins;
    reader.param = this;
    keep_awake(&avr, 0, this);
  }

  void run_for(bqemu::Duration time) {
    for (const bqemu::Duration end = bench_.now() + time; bench_.now() < end && step();) continue;
  }

  /// Goes on to a pause between two transfers, if there is one soon.
  void run_until_quiet() {
    using namespace std::chrono_literals;
    const bqemu::Duration end = bench_.now() + 1s;
    while (bench_.now() < std::min(end, last_low_ + 2ms) && step()) continue;
  }

 private:
  // Reading or driving the pin is exact; an interrupt may come this many cycles late.
  static constexpr avr_cycle_count_t kLongestLag = 8;

  bool step() {
    const int state = avr_run(&avr_);
    const bool is_output = is_set(port_->r_ddr);
    const bqemu::HostDrive drive = !is_output              ? bqemu::HostDrive::Released
                                   : is_set(port_->r_port) ? bqemu::HostDrive::High
                                                           : bqemu::HostDrive::Low;
    if (drive != bench_.wire().host || avr_.cycle >= caught_up_at_ + kLongestLag) catch_up();
    if (drive != bench_.wire().host) {
      const bqemu::Duration before = bench_.now();
      bench_.drive(drive);
      start_ += bench_.now() - before;  // a fault has held the processor up
    }
    // A write to the port also sets simavr's idea of the pin.
    avr_irq_t* input = port_->io.irq + bit_;
    if (((input->value & 1) != 0) != bench_.line()) avr_raise_irq(input, bench_.line() ? 1 : 0);
    if (!bench_.line()) last_low_ = bench_.now();
    return state != cpu_Done && state != cpu_Crashed;
  }

  // Firmware whose pin has an interrupt enabled is watching the wire, though it reads nothing.
  void catch_up() {
    caught_up_at_ = avr_.cycle;
    const std::chrono::duration<double> ran(static_cast<double>(avr_.cycle) / avr_.frequency);
    const bqemu::Duration now = start_ + std::chrono::round<bqemu::Duration>(ran);
    if (!interrupt_is_enabled()) return bench_.wait_until(now);
    while (bench_.now() < now) bench_.wait_for_line(!bench_.line(), now - bench_.now());
  }

  bool interrupt_is_enabled() const {
    if (port_->r_pcint != 0 && is_set(port_->r_pcint)) return true;
    if (external_ == nullptr) return false;
    for (const auto& line : external_->eint) {
      const bool is_ours = line.port_ioctl == port_->io.irq_ioctl_get && line.port_pin == bit_;
      if (is_ours && avr_regbit_get(&avr_, line.vector.enable) != 0) return true;
    }
    return false;
  }

  bool is_set(avr_io_addr_t address) const { return (avr_.data[address] >> bit_ & 1) != 0; }

  // Each read of the pin's port is a sample, for all that the bench can tell.
  static std::uint8_t read_pins(avr_t* avr, avr_io_addr_t address, void* bridge) {
    auto& self = *static_cast<PinBridge*>(bridge);
    self.catch_up();
    const unsigned others = self.read_port_(avr, address, self.port_) & ~(1U << self.bit_);
    return static_cast<std::uint8_t>(others | (self.bench_.sample() ? 1U : 0U) << self.bit_);
  }

  // simavr would jump over a sleep, and over the chip's pulses with it.
  static avr_cycle_count_t keep_awake(avr_t* avr, avr_cycle_count_t /*when*/, void* bridge) {
    avr_cycle_timer_register(avr, kLongestLag, keep_awake, bridge);
    return 0;
  }

  avr_t& avr_;
  bqemu::Bench& bench_;
  bqemu::Duration start_, last_low_;
  avr_ioport_t* port_ = nullptr;
  avr_extint_t* external_ = nullptr;
  avr_io_read_t read_port_ = nullptr;
  avr_cycle_count_t caught_up_at_ = 0;
  int bit_ = 0;
};
