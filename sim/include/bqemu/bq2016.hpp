#pragma once

#include "bqemu/driver.hpp"
#include "bqemu/hdq_host.hpp"

namespace bqemu {

class Bq2016 : public Driver {
 public:
  /// The CMDWD codes.
  enum class Command : std::uint8_t { EndCalibration = 0x60, Calibrate = 0x68, Reset = 0x78 };

  /// FLAGS1, FLAGS2 and FLAGS3.
  struct Flags {
    bool chgs = false;       ///< the last activity was charge
    bool brp = false;        ///< the gauge has been reset
    bool mcv = false;        ///< SB is above 1 V
    bool ci = false;         ///< LMD is not to be trusted
    bool vdq = false;        ///< this discharge may update LMD
    bool edv = false;        ///< the battery has been empty
    bool oce = false;        ///< the VFC is calibrated
    bool ovld = false;       ///< overload
    bool vq = false;         ///< a valid charge is under way
    int discharge_rate = 0;  ///< DR2-0: 0 to 5, for up to 1C, 3C, 6C, 9C, 12C and beyond
    int charge_rate = 0;     ///< CR1-0: 0 up to C/8, 1 up to C/5, 3 beyond

    bool operator==(const Flags&) const = default;
  };

  explicit Bq2016(HdqHost& host) : Driver(bq2016_type()), host_(host) {}

  Flags flags();
  Temperature temperature();
  Voltage battery_voltage();     ///< at SB
  Voltage sense_voltage();       ///< negative is discharge
  Voltage thermistor_voltage();  ///< at TS

  /// The charge in one step of NAC, LMD, DCR or PFC, times the sense resistance. It follows VPFC.
  double volt_hours_per_step();

  void run(Command command);

  /// Lights these LEDs (bit 0 is LED1) through OCTL, until release_leds().
  void force_leds(std::uint8_t lit);
  void release_leds();

 protected:
  std::uint64_t read_bytes(std::uint16_t address, int bytes) override;
  void write_byte(std::uint16_t address, std::uint8_t value) override;

 private:
  HdqHost& host_;
};

}  // namespace bqemu
