#pragma once

#include <algorithm>

#include "reference.hpp"

namespace bqemu::reference {

/// A quantity that the documents fix only within bounds.
struct Bounds {
  std::int64_t least = 0, most = 0;
};

/// Adds up a rate tick by tick, and shows the whole counts.
class Tally {
 public:
  /// The chip may be `leeway` ticks ahead or behind when it is read or cleared.
  Tally(std::int64_t per_count, std::int64_t leeway) : per_count_(per_count), leeway_(leeway) {}

  void set_rate(Bounds rate) { rate_ = rate; }
  void run(std::int64_t ticks);
  void add_counts(std::int64_t counts);

  /// The last change of rate may have come this many ticks sooner or later.
  void blur(std::int64_t ticks);

  Bounds counts() const;

  /// Keeps the fraction of a count.
  void clear();

  /// The chip may have gone back to a multiple of `counts`.
  void doubt_fraction(std::int64_t counts = 1);

 private:
  std::int64_t fastest() const { return std::max(rate_.most, last_rate_); }

  std::int64_t per_count_, leeway_;
  Bounds rate_, sum_;
  std::int64_t last_rate_ = 0;
};

/// The five counters of the bq2019 and bq2023.
struct Counters {
  /// 3.0525 uVh, in steps of 0.1 uV times ticks.
  static constexpr std::int64_t kCharge = 30'525 * kTicksAnHour / 1000;
  static constexpr std::int64_t kTimeTicks = 90;
  static constexpr std::int64_t kFullScale = 1'000'000;

  explicit Counters(std::int64_t leeway);

  void set_temperature(Temperature temperature);
  void run(std::int64_t ticks);

  /// Takes the low five bits of CLR.
  void clear(std::uint8_t bits);
  void doubt_fractions();

  /// Byte 0 is CTCL and byte 9 is DCRH.
  Allowed read(int byte) const;

  /// MODE/WOE, from its other bits.
  Allowed with_slow_flags(std::uint8_t mode) const;

  Tally ctc, dtc, scr, ccr, dcr;
};

/// A flash array whose page operations a loss of power cuts short.
class Flash {
 public:
  static constexpr int kPage = 32;

  /// A page operation changes its first byte after `lead`.
  Flash(std::size_t size, Duration lead) : bytes_(size, 0xFF), lead_(lead) {}

  std::uint8_t& operator[](int address) { return bytes_.at(address); }
  std::uint8_t operator[](int address) const { return bytes_.at(address); }

  /// Call this before changing the page that starts at `first`.
  void begin_page(int first, Duration now);
  void erase_page(int first, Duration now);
  void lose_power(Duration now);

 private:
  Bytes bytes_, old_page_;
  Duration lead_, begun_{};
  int first_ = 0;
};

}  // namespace bqemu::reference
