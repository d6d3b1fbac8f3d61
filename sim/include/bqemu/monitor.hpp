#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"
#include "bqemu/error.hpp"

namespace bqemu {

/// An HDQ command with its byte, or everything from one SDQ reset to the next.
struct Transfer {
  enum class Kind { Other, Read, Write, Erase };

  static constexpr std::size_t kMostBytes = 512;  ///< later ones are left out

  Duration start{}, end{};
  Kind kind = Kind::Other;
  std::optional<std::uint16_t> address;  ///< of the first byte
  Bytes data;                            ///< without CRCs, codes and read-backs
  Bytes rom;                             ///< SDQ: the ID that was read, matched or found
  std::string text;                      ///< "read CLR = 0x60"
};

/// "at time: text"
std::string to_string(const Transfer& transfer);

/// One way in which the host, or a captured device, leaves the datasheet. It describes the first
/// time, and counts all.
struct Warning {
  /// A time against the limit that it breaks.
  struct Timing {
    Duration measured{}, limit{};
    Duration worst{};  ///< of all `count` times
  };

  /// The datasheet's symbol, such as "t(HW1)", or a word or two, such as "bus fight".
  std::string parameter;
  std::string text;
  Duration time{};
  std::optional<Timing> timing;
  std::uint64_t count = 1;
  std::string id{};  ///< "host-one-too-short"; it stays when the text is reworded
};

/// "at time: parameter: text", and how often
std::string to_string(const Warning& warning);

/// A likely reason for what went wrong on a bus.
struct Cause {
  std::string id;                  ///< "late-presence"
  std::string text;                ///< what was seen, and what to try
  std::optional<Duration> time{};  ///< when it first shows, if it has a place on the wire
};

/// "id: text"
std::string to_string(const Cause& cause);

/// A label for a stretch of the wire, as a logic analyser's decoder gives it.
struct Annotation {
  enum class Row {
    Bit,           ///< "1", "break", "presence"
    Byte,          ///< its value and its role: "60 data", "9E CRC ok"
    Field,         ///< what one or more bytes mean: "skip ROM", "CLR"
    Transfer,      ///< "read CLR = 0x60"
    ListenWindow,  ///< HDQ: a host must watch for the answer's first fall throughout
    SampleWindow,  ///< a host must sample somewhere in here
    Warning,       ///< one of the times that a warning counts
  };
  enum class Side { Host, Chip, Unknown };

  Row row = Row::Bit;
  Duration start{}, end{};  ///< from the first edge of what it describes
  std::string text{};
  Side side = Side::Unknown;  ///< who sent it
  bool is_wrong = false;      ///< a wrong CRC, a missing answer, an unfinished byte
  bool is_data = false;       ///< a byte that is no command, address, ID or CRC

  /// For those two rows, and only during the call of the listener.
  const bqemu::Transfer* transfer = nullptr;
  const bqemu::Warning* warning = nullptr;
};

/// What a recording in volts shows of the wire.
struct AnalogLevels {
  Voltage low, high;
  std::optional<Duration> rise_time;  ///< from 10 to 90 %; the mean of the edges that get so far
};

/// Decodes a bench's wire, and holds the host to the datasheet. Its memory is bounded however long
/// the run. Make it between transfers, and destroy it before the bench.
class Monitor {
 public:
  static constexpr std::size_t kTransfersKept = 1000;

  Monitor(Bench& bench, const ChipType& type);
  ~Monitor();
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  /// In the order in which they first happened.
  const std::vector<Warning>& warnings() const;

  /// The same if the host does nothing more, as after finish(). Only then is it certain that it has
  /// given up on an answer, or will not read a torn counter again.
  std::vector<Warning> final_warnings() const;

  /// Says that the host reads the wire only by Bench::sample() and wait_for_line(). Otherwise its
  /// samples are judged only in transfers in which it calls sample().
  void expect_samples();

  /// What may lie behind the warnings and the failed transfers so far, likeliest first. With the
  /// bench's `chips` it also knows their IDs. `failed` tells it that the host got a wrong result,
  /// which the wire need not show.
  std::vector<Cause> causes(std::span<const ChipConfig> chips = {}, bool failed = false) const;

  /// The latest kTransfersKept, oldest first. The last may still be going on.
  std::vector<Transfer> transfers() const;

  /// Calls `listener` as each transfer ends. On SDQ that is at the next reset, or at finish().
  void on_transfer(std::function<void(const Transfer&)> listener);

  /// Calls `listener` with each label, as soon as it is certain. That is after the time which it
  /// describes. Each row but the warnings' comes in the order of time.
  void on_annotation(std::function<void(const Annotation&)> listener);

  /// Ends the transfer that is going on.
  void finish();

  /// The transfers as text, for Waveform's `bus_probes`. Valid as long as the monitor.
  std::vector<Probe> probes() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
