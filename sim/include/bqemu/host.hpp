#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "bqemu/bench.hpp"

namespace bqemu {

struct HostTiming {
  Duration reset;     ///< low time of a reset or break
  Duration recovery;  ///< high time after it
  Duration one;       ///< low time of a 1, and of an SDQ read slot
  Duration zero;      ///< low time of a 0
  Duration cycle;     ///< from one falling edge to the next; stretched to leave 1 us high
  Duration sample;    ///< when a bit from the chip is read, after its falling edge

  Duration presence_sample{};  ///< SDQ: after the end of the reset
  Duration listen_from{};      ///< HDQ: deaf for this long after its last falling edge
  bool drives_high = false;    ///< HDQ: holds the line high until the end of each cycle
  bool breaks_once = false;    ///< HDQ: a break before the first transfer only, not before each
  Duration presence_period{};  ///< SDQ: if set, it looks again this often, as a UART does
};

struct HostProfile {
  std::string_view name;
  HostTiming timing;
};

/// `nominal` first, then the datasheet's corners `fast` and `slow`, then real hosts.
std::span<const HostProfile> host_profiles(Bus bus);

/// Throws InputError for an unknown name.
const HostTiming& host_timing(Bus bus, std::string_view profile = "nominal");

/// What HDQ and SDQ hosts share: bits as low pulses, and bytes least significant bit first.
///
/// A call returns as soon as its last bit is settled, so that the host can be listening when a chip
/// answers within that bit's cycle. The next pulse waits for the cycle to end, and so does
/// finish(). serial_host.hpp has the same hosts for a real wire.
class Host {
 public:
  Host(Bench& bench, const HostTiming& timing) : bench_(&bench), timing_(timing) {}
  virtual ~Host() = default;

  /// Throws InputError on a real wire.
  Bench& bench() const;
  const HostTiming& timing() const { return timing_; }
  void set_timing(const HostTiming& timing) { timing_ = timing; }

  void send_bit(bool bit) { send_bits(bit ? 1 : 0, 1); }
  void send(std::uint8_t byte) { send_bits(byte, 8); }

  /// On HDQ these throw BusError when the chip stays silent.
  virtual bool receive_bit() = 0;
  std::uint8_t receive();
  virtual Bytes receive_bytes(std::size_t count);

  /// Pulls the line low for `time`, then releases it.
  void low(Duration time);

  /// Waits for the end of the last bit's cycle.
  void finish();

  /// Leaves the line alone for this long.
  virtual void pause(Duration time) { bench().wait(time); }

  /// Runs `work`, which starts with a break or a reset and does no harm if it runs twice. A host on
  /// a real wire runs it again after a BusError, a few times.
  virtual void transfer(const std::function<void()>& work) { work(); }

 protected:
  /// For a real wire.
  explicit Host(const HostTiming& timing) : timing_(timing) {}

  /// The lowest bit goes first.
  virtual void send_bits(unsigned bits, int count);

  /// Pulls low for `low_time`; the next pulse starts no sooner than `period` after this one.
  void pulse(Duration low_time, Duration period);

  /// By the host's own count, which leaves out any time that it was held up in the pulse.
  Duration last_fall() const { return last_fall_; }
  void hold_off_until(Duration time) { next_pulse_ = time; }

 private:
  Bench* bench_ = nullptr;
  HostTiming timing_;
  Duration last_fall_{};
  Duration next_pulse_{};
};

/// An HdqHost or an SdqHost with nominal timing.
std::unique_ptr<Host> make_host(Bus bus, Bench& bench);

}  // namespace bqemu
