#include <algorithm>

#include "bqemu/board_ina228.hpp"

namespace bqemu {
namespace {

enum InaRegister : std::uint8_t {
  kConfig = 0x00,
  kAdcConfig = 0x01,
  kShuntCal = 0x02,
  kShuntVoltage = 0x04,
  kBusVoltage = 0x05,
  kDieTemperature = 0x06,
  kPower = 0x08,
  kEnergy = 0x09,
  kCharge = 0x0A,
  kDiagnostics = 0x0B,
  kLastLimit = 0x11,
  kMaker = 0x3E,
  kDevice = 0x3F,
};

constexpr std::uint64_t kIna228 = 0x2281, kIna238 = 0x2381;

constexpr std::uint16_t kResetBit = 0x8000, kNarrowRange = 0x0010;                  // CONFIG
constexpr std::uint16_t kContinuous = 0x8000;                                       // ADC_CONFIG
constexpr std::uint16_t kLatch = 0x8000, kAlertSettings = 0xF000, kReady = 0x0002;  // DIAG_ALRT

constexpr std::array kConversionUs{50, 84, 150, 280, 540, 1052, 2074, 4120};
constexpr std::array kAveraged{1, 4, 16, 64, 128, 256, 512, 1024};
constexpr double kShuntStep = 312.5e-9, kBusStep = 195.3125e-6, kCelsiusStep = 7.8125e-3;

int bits_in_register(std::uint8_t address) {
  if (address == kEnergy || address == kCharge) return 40;
  return address >= kShuntVoltage && address <= kPower && address != kDieTemperature ? 24 : 16;
}

std::uint64_t twos_complement(double steps, int bits) {
  const std::int64_t half = std::int64_t{1} << (bits - 1);
  return static_cast<std::uint64_t>(std::clamp<std::int64_t>(std::llround(steps), -half, half - 1) &
                                    (2 * half - 1));
}

}  // namespace

Ina228::Ina228(std::int64_t clock_hz, std::uint8_t address)
    : clock_hz_(clock_hz), address_(address) {
  reset();
}

void Ina228::reset() {
  registers_ = {{kAdcConfig, 0xFB68},
                {kShuntCal, 0x1000},
                {kDiagnostics, 0x0001},
                {kMaker, 0x5449},
                {kDevice, kIna228}};
  phase_ = Phase::Idle;
  pulls_sda_ = false;
  start_converting();
}

Ina228::Pulls Ina228::clock(bool scl, bool sda) {
  if (fault == Fault::Unplugged) {
    reset();
    return {};
  }
  if (fault != Fault::NeverConverts) convert();
  follow_bus(scl, sda);
  return {fault == Fault::HoldsScl, pulls_sda_ || fault == Fault::HoldsSda};
}

void Ina228::follow_bus(bool scl, bool sda) {
  if (scl && scl_ && sda != sda_) {
    phase_ = sda ? Phase::Idle : Phase::Address;
    bits_ = bytes_ = 0;
  } else if (scl && !scl_) {
    if (bits_++ < 8) byte_ = static_cast<std::uint8_t>(byte_ << 1 | (sda ? 1 : 0));
    acknowledged_ = !sda;
  } else if (!scl && scl_) {
    end_bit();
  }
  scl_ = scl;
  sda_ = sda;
}

// SCL has fallen, so SDA may move.
void Ina228::end_bit() {
  if (bits_ == 8) {
    pulls_sda_ = take_byte();
    return;
  }
  if (bits_ == 9) {
    bits_ = 0;
    if (!acknowledged_) phase_ = Phase::Idle;
  }
  pulls_sda_ = phase_ == Phase::Reading && data_ >> 63 == 0;
  if (phase_ == Phase::Reading) data_ = data_ << 1 | 1;
}

// True to acknowledge it.
bool Ina228::take_byte() {
  switch (phase_) {
    case Phase::Address:
      phase_ = byte_ >> 1 != address_ ? Phase::Idle : byte_ % 2 ? Phase::Reading : Phase::Pointer;
      if (phase_ == Phase::Reading) begin_read();
      return phase_ != Phase::Idle;
    case Phase::Pointer:
      pointer_ = byte_;
      phase_ = Phase::Writing;
      return true;
    case Phase::Writing:
      data_ = data_ << 8 | byte_;
      if (++bytes_ == 2) write_register(static_cast<std::uint16_t>(data_));
      return true;
    default: return false;
  }
}

void Ina228::begin_read() {
  registers_[kDevice] = fault == Fault::IsAnIna238 ? kIna238 : kIna228;
  data_ = registers_[pointer_] << (64 - bits_in_register(pointer_));
  std::uint64_t& flags = registers_[kDiagnostics];
  if (pointer_ == kDiagnostics && (flags & kLatch) != 0) flags &= ~std::uint64_t{kReady};
}

void Ina228::write_register(std::uint16_t value) {
  if (pointer_ == kConfig && (value & kResetBit) != 0) return reset();
  if (pointer_ > kLastLimit || (pointer_ >= kShuntVoltage && pointer_ <= kCharge)) return;
  std::uint64_t& stored = registers_[pointer_];
  stored = pointer_ == kDiagnostics ? (stored & ~kAlertSettings) | (value & kAlertSettings) : value;
  if (pointer_ != kAdcConfig) return;
  registers_[kDiagnostics] &= ~std::uint64_t{kReady};
  start_converting();
}

// The mode has a bit for each input from bit 12 up, and the times have three from bit 9 down.
void Ina228::start_converting() {
  const std::uint64_t config = registers_[kAdcConfig];
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const bool wanted = (config >> (12 + i) & 1) != 0;
    inputs_.at(i) = {wanted ? kConversionUs.at(config >> (9 - 3 * i) & 7) * clock_hz_ / 1'000'000
                            : 0};
  }
  rounds_wanted_ = (config >> 12 & 7) == 0 ? 0 : kAveraged.at(config & 7);
  input_ = 0;
  elapsed_ = rounds_ = 0;
}

void Ina228::convert() {
  while (rounds_wanted_ > 0 && elapsed_ == inputs_.at(input_).clocks) {
    elapsed_ = 0;
    input_ = (input_ + 1) % inputs_.size();
    if (input_ == 0 && ++rounds_ == rounds_wanted_) publish();
  }
  if (rounds_wanted_ == 0) return;
  inputs_.at(input_).sum += input_ == 0   ? bus.volts()
                            : input_ == 1 ? shunt.volts()
                                          : temperature.celsius();
  ++elapsed_;
}

void Ina228::publish() {
  const auto store = [this](const Input& input, InaRegister place, double step, int bits) {
    if (input.clocks == 0) return;
    const double mean = input.sum / static_cast<double>(input.clocks * rounds_);
    registers_[place] = twos_complement(mean / step, bits) << (bits_in_register(place) - bits);
  };
  const bool narrow = (registers_[kConfig] & kNarrowRange) != 0;
  inputs_[0].sum = std::max(inputs_[0].sum, 0.0);
  store(inputs_[0], kBusVoltage, kBusStep, 20);
  store(inputs_[1], kShuntVoltage, narrow ? kShuntStep / 4 : kShuntStep, 20);
  store(inputs_[2], kDieTemperature, kCelsiusStep, 16);
  registers_[kDiagnostics] |= kReady;
  ++conversions_;
  start_converting();
  if ((registers_[kAdcConfig] & kContinuous) == 0) rounds_wanted_ = 0;
}

}  // namespace bqemu
