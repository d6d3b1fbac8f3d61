#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/chip.hpp"
#include "bqemu/log_player.hpp"

namespace bqemu {

/// The PC's end of a board's control UART.
class ControlLink {
 public:
  virtual ~ControlLink() = default;

  virtual std::string name() const = 0;
  virtual void write(std::string_view characters) = 0;

  /// What has arrived, as soon as there is any. Empty once `timeout` has passed.
  virtual std::string read(Duration timeout) = 0;

  virtual Duration now() const = 0;
};

/// Opens and locks a serial device. Throws InputError with the cause.
std::unique_ptr<ControlLink> open_serial_port(const std::filesystem::path& device);

/// What a board's gauge is given. Members that its chip has no use for are ignored.
struct BoardSettings {
  static constexpr int kFastest = 1000;

  /// Sets a member from text, as `bqemu board set` does. Throws InputError.
  void set(const ChipType& chip, std::string_view name, std::string_view value);

  bool operator==(const BoardSettings&) const = default;

  Voltage sense, offset;
  Temperature temperature;
  int speed = 1;  ///< gauge time over true time; 0 stops it
  Supply supply = Supply::On;
  bool pdet = true, disp = true;  ///< false overrides the board's pin
  Voltage sb{700'000'000}, ts{1'650'000'000};
  int vpfc = 5, prog = 1;

  /// The board's sensor takes the place of `sense`, `temperature` or `sb`.
  bool measure_sense = false, measure_temperature = false, measure_sb = false;
};

enum class StoreState { Absent, Saved, Unsaved, Failed };

struct BoardStatus {
  StoreState store = StoreState::Absent;
  bool restored = false;  ///< the gauge's flash came from the store at power-up
  bool bus_high = true, stat_high = true;
  std::uint8_t leds_lit = 0;           ///< bit 0 is LED1
  std::optional<Duration> gauge_time;  ///< since power-up; it wraps after 485 days
  bool store_silent = false;           ///< it has failed because the SPI flash does not answer
  bool has_trace = false, has_sensor = false;
  bool has_id = false;  ///< the ID can be read and written
};

enum class SensorState { Unused, Starting, Measuring, Missing, Hung, Unknown };

struct SensorStatus {
  SensorState state = SensorState::Unused;
  int faults = 0;  ///< how often it has stopped measuring, up to 255
  std::uint32_t conversions = 0;

  /// The last measurement. `bus` is after the bitstream's divider.
  Voltage shunt, bus;
  Temperature temperature;
};

/// An FPGA board, through its control port. A request that gets no answer throws BusError.
class Board {
 public:
  static constexpr int kProtocolVersion = 1;
  static constexpr int kAttempts = 3;  ///< at each request

  using Block = std::array<std::uint8_t, 16>;

  /// Throws InputError for a board with another protocol version.
  explicit Board(ControlLink& link, Duration timeout = std::chrono::seconds{1});

  const ChipType& chip() const { return *chip_; }
  ControlLink& link() const { return link_; }

  BoardStatus status();
  BoardSettings settings();
  SensorStatus sensor();

  /// Every member takes effect on the same clock. Throws InputError if one needs a missing sensor.
  void set(const BoardSettings& settings);

  /// The flash as it was at one moment.
  FlashImage read_flash();

  /// Switches the gauge off meanwhile, and returns once the store has the image.
  void load_flash(const FlashImage& image);

  /// The gauge's ID, laid out as ChipConfig::id. Empty if the board does not tell.
  Bytes id();

  /// Replaces the flash, and the ID unless `id` is empty. The gauge must be off: the store then
  /// keeps both or neither.
  void write_memory(const FlashImage& image, const Bytes& id = {});

  /// Returns at once if there is no store. Throws BusError if it cannot save.
  void await_saved();

  /// One request of the control protocol. Returns the block as it then is.
  Block exchange(int block, const std::optional<Block>& written = std::nullopt);

 private:
  void require_flash(std::size_t bytes = 0) const;

  ControlLink& link_;
  Duration timeout_;
  const ChipType* chip_ = nullptr;
  bool has_sensor_ = false;
};

/// What a board has made of each part of a pack, by words such as "id", "flash" and "registers".
struct LoadedPack {
  std::vector<std::string> kept{};  ///< across power cycles
  std::vector<std::string> until_power_off{};
  std::vector<std::string> need_bitstream{};  ///< unchanged: only a bitstream sets these
  std::vector<std::string> left_behind{};     ///< no board can take these over
};

/// LoadedPack::left_behind for this pack.
std::vector<std::string> beyond_any_board(const ChipConfig& pack);

/// Restarts the gauge as that pack, and returns once the store has it. Throws InputError for a pack
/// with another chip.
LoadedPack load_pack(Board& board, const ChipConfig& pack);

struct BoardReplayResult {
  Duration duration{};                     ///< of gauge time
  double log_mah_in = 0, log_mah_out = 0;  ///< in the part of the log that was played
  double mah_in = 0, mah_out = 0;          ///< in the steps that the board was given
};

/// Plays a log into a board at 1 to 1000 times its own pace, then stops the current and puts the
/// speed and the sensor back. It ends early when `go_on` returns false.
BoardReplayResult replay(Board& board, const LogSource& source, int speed,
                         const std::function<bool(Duration played)>& go_on = {});

}  // namespace bqemu
