#pragma once

#include <array>

#include "counters.hpp"

namespace bqemu::reference {

/// A signed integrator as one of its two counters sees it, when its input is known within bounds.
/// What the input takes back has to be made up before the counter goes on.
class Backlash {
 public:
  /// `input` is positive in the counter's direction. Gives what the counter gains.
  Bounds take(Bounds input);

  /// The integrator may be this much further on, or back.
  void blur(std::int64_t amount);

  /// It may have gone back by a whole count, and so have pulsed the other way.
  bool may_have_reversed() const { return to_make_up_.most == Counters::kCharge; }

 private:
  Bounds to_make_up_;
};

/// The bq2023 behind its bus: memory, counters, offset calibration and sleep.
class Bq2023Gauge {
 public:
  explicit Bq2023Gauge(Voltage offset) : offset_(offset) { power_on(false); }

  static bool exists(int address);
  static bool is_flash(int address);
  static bool write_goes_on_after(int address);

  void run(TickRun run);
  void advance_to(Duration time) { now_ = time; }
  void expect(Bounds levels);
  void apply(const Environment& inputs);
  bool powered() const { return inputs_.supply == Supply::On; }
  bool stat() const { return (clr_ & 0x20) || !inputs_.pdet; }

  void edge();
  Allowed read(int address) const;
  void write(int address, std::uint8_t value);
  void erase(int code);

  Reached reached;

 private:
  enum class Sleep { Awake, Maybe, Asleep };
  static constexpr int kFed = 0xE0;  ///< its place in the flash array

  void power_on(bool from_backup);
  bool locked(int address) const { return !(flash_[kFed] >> address / Flash::kPage & 1); }
  std::int64_t offset_left() const { return steps_of(inputs_.offset.value_or(offset_)) - trim_; }
  std::int64_t trim_doubt() const;
  void count(const TickRun& run);
  void set_paces();
  void set_sleep(Sleep sleep);
  void blur(std::int64_t ticks);
  void start_hour();
  void end_hour();

  Voltage offset_;
  Environment inputs_;
  Duration now_{};
  Flash flash_{kFed + 1, 60us};
  std::array<std::uint8_t, Flash::kPage> ram_{};
  std::uint8_t clr_ = 0, mode_ = 0;
  Bounds levels_;
  Backlash charge_, discharge_;
  Counters counters_{allowance::kSdqByteTicks};
  Counters this_hour_{allowance::kSdqByteTicks};  ///< cleared whenever the hour of silence starts
  Sleep sleep_ = Sleep::Awake;
  std::int64_t silent_ticks_ = 0, ticks_on_ = 0, last_trim_tick_ = 0, trim_ = 0;
  bool trimming_ = false, trim_cut_short_ = false;
};

/// One bq2023 on the wire, slot by slot.
class Bq2023Reference : public Reference {
 public:
  explicit Bq2023Reference(const ChipConfig& config);

  void run(const TickRun& run) override { gauge_.run(run); }
  void expect(Bounds levels) override { gauge_.expect(levels); }
  Reached reached() const override { return gauge_.reached; }
  void advance_to(Duration time) override { gauge_.advance_to(time); }
  void apply(const Environment& environment) override;
  Allowed pin(std::string_view /*name*/) const override { return only(gauge_.stat()); }

  void edge() { gauge_.edge(); }
  void reset() { enter(Phase::RomCommand); }

  /// The levels, 0 and 1, that the chip may give the wire in the next slot.
  Allowed level() const;

  /// The chip was seen to give this level. A byte that could be several values narrows so.
  void gave(bool level);

  /// Ends a slot in which the host wrote this bit. A read slot is a 1.
  void slot(bool bit);

 private:
  enum class Phase {
    Silent,
    RomCommand,
    ReadRom,
    MatchRom,
    SearchRom,
    Command,
    AddressLow,
    AddressHigh,
    WriteData,
    HeaderCrc,
    ReadData,
    DataCrc,
    ProgramCode,
    ReadBack,
    WriteRefused,  ///< as silent, but a further byte is a rare case
    Profile,
  };

  void enter(Phase phase, const Allowed& sends = only(0xFF));
  bool rom_bit(int index) const { return rom_[index / 8] >> index % 8 & 1; }
  void rom_slot(bool bit);
  void end_byte(std::uint8_t received);
  void end_header();
  void end_data_byte();
  void begin_run();
  void write_and_read_back();

  Bq2023Gauge gauge_;
  Bytes rom_;
  Phase phase_ = Phase::Silent;
  int slots_ = 0, address_ = 0;
  Allowed sends_ = only(0xFF), crcs_;
  std::uint8_t received_ = 0, command_ = 0, data_ = 0, crc_ = 0;
};

}  // namespace bqemu::reference
