#pragma once

#include <algorithm>

#include "reference.hpp"

namespace bqemu::reference {

/// Adds up an amount that is known within bounds, and shows the whole counts.
class Tally {
 public:
  /// The chip may be `leeway` ticks ahead or behind when it is read or cleared.
  Tally(std::int64_t per_count, std::int64_t leeway) : per_count_(per_count), leeway_(leeway) {}

  /// The most that a tick adds at present. The leeway and blur() go by it.
  void set_pace(std::int64_t pace) { pace_ = pace; }

  void add(Bounds amount) { sum_ = {sum_.least + amount.least, sum_.most + amount.most}; }
  void add(std::int64_t amount) { add({amount, amount}); }
  void add_counts(std::int64_t counts) { add(counts * per_count_); }

  /// The last change of rate may have come this many ticks sooner or later.
  void blur(std::int64_t ticks);

  Bounds counts() const;

  /// Keeps the fraction of a count.
  void clear();

  /// The chip may have gone back to a multiple of `counts`.
  void doubt_fraction(std::int64_t counts = 1);

  /// Nothing is known of the fraction any more.
  void forget_fraction();

 private:
  std::int64_t per_count_, leeway_, pace_ = 0;
  Bounds sum_;
};

/// The five counters of the bq2019 and bq2023.
struct Counters {
  /// 3.0525 uVh, in steps of 0.1 uV times ticks.
  static constexpr std::int64_t kCharge = 30'525 * kTicksAnHour / 1000;
  static constexpr std::int64_t kTimeTicks = 90;

  explicit Counters(std::int64_t leeway);

  void set_temperature(Temperature temperature);
  void self_discharge(std::int64_t ticks) { scr.add(scr_rate * ticks); }

  /// Takes the low five bits of CLR.
  void clear(std::uint8_t bits);
  void doubt_fractions();

  /// Byte 0 is CTCL and byte 9 is DCRH.
  Allowed read(int byte) const;

  /// MODE/WOE, from its other bits.
  Allowed with_slow_flags(std::uint8_t mode) const;

  Tally ctc, dtc, scr, ccr, dcr;
  std::int64_t scr_rate = 0;  ///< in eighths of a count an hour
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
