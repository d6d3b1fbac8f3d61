#pragma once

#include "bqemu/driver.hpp"
#include "bqemu/hdq_host.hpp"

namespace bqemu {

class Bq2019 : public CounterDriver {
 public:
  /// The FCMD codes.
  enum class Command : std::uint8_t {
    ProgramByte = 0x0F,
    ErasePage0 = 0x40,
    ErasePage1 = 0x41,
    ErasePage2 = 0x42,
    EraseOffset = 0x43,
    RamToFlash = 0x45,
    FlashToRam = 0x48,
    PowerDown = 0xF6,
    CalibrateAndPowerDown = 0xF7,
  };

  struct Calibration {
    bool compensating;     ///< COMPEN
    bool requested;        ///< CALREQ
    bool valid;            ///< CALOK is 0
    bool positive;         ///< CHGOFF
    std::uint32_t period;  ///< OFFCT: gauge ticks for each count of offset
  };

  explicit Bq2019(HdqHost& host) : CounterDriver(bq2019_type()), host_(host) {}

  Bytes id();
  Temperature temperature();

  /// Writes FCMD and waits for the datasheet's operation time. No transfer follows, as one would
  /// cancel a power-down.
  void run(Command command);
  void program(std::uint8_t address, std::uint8_t value);

  Calibration calibration();
  void request_calibration();
  void enable_compensation(bool enabled);

  /// Copies the three offset registers to their shadow flash.
  void save_calibration();

 protected:
  std::uint64_t read_bytes(std::uint16_t address, int bytes) override;
  void write_byte(std::uint16_t address, std::uint8_t value) override;

 private:
  HdqHost& host_;
};

}  // namespace bqemu
