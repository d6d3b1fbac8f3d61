#pragma once

// How a chip is dumped and questioned over its bus. Each chip has its own in <chip>_part.cpp.

#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "bqemu/driver.hpp"
#include "bqemu/pack_file.hpp"
#include "bqemu/part.hpp"
#include "chips/joined.hpp"

namespace bqemu {

std::unique_ptr<Driver> driver_for(const Part& part);

/// Calls `read` until two results in a row agree, at most `most` times. Returns the last result,
/// and whether they did.
template <typename Read>
auto read_until_agreed(int most, Read read) {
  auto value = read();
  bool agreed = false;
  for (int reading = 1; reading < most && !agreed; ++reading) {
    const auto last = std::exchange(value, read());
    agreed = last == value;
  }
  return std::pair(value, agreed);
}

/// A dump in the making.
class Dumper {
 public:
  Dumper(const Part& part, const std::optional<Resistance>& rsense);

  Driver& driver() const { return *driver_; }

  /// The first value that two readings in a row give. A register that moves too fast for that
  /// gives its last, with a warning.
  std::int64_t read(std::string_view name);

  /// The same for a stretch of memory. Whole passes keep a byte's two readings well apart.
  Bytes read_memory(const std::function<Bytes()>& read_once) const;

  void fact(std::string name, std::string text);
  void fact(std::string name, double value, std::string unit = "");

  /// A charge, from its product with the sense resistance.
  void charge_fact(std::string name, double volt_hours);

  const Part& part;
  Dump dump;
  PackState state;  ///< starts with the registers that a pack file keeps

 private:
  std::unique_ptr<Driver> driver_;
};

/// Thrown by a question that cannot be asked of a part as it is now, with the reason.
class NotNow : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A part under questioning. It remembers what has to be put back.
class Examinee {
 public:
  /// Some bits of one byte.
  struct Bits {
    std::uint16_t address = 0;
    std::uint8_t mask = 0xFF;
    std::uint8_t as_zero = 0;  ///< other bits that every write must leave at 0
  };

  explicit Examinee(const Part& part) : part_(part), driver_(driver_for(part)) {}

  const Part& part() const { return part_; }
  Driver& driver() const { return *driver_; }
  Bits bits(std::string_view name, std::uint8_t mask, std::uint8_t as_zero = 0) const;

  /// Call before anything that may change them. Returns the whole byte.
  std::uint8_t remember(const Bits& bits);

  /// These remember the bits themselves. The second says whether they then read inverted.
  void set(const Bits& bits, std::uint8_t value);
  bool takes_inverse(const Bits& bits);

  /// Puts back what differs from what was remembered. Throws BusError with each byte that stays so.
  void restore();

 private:
  std::uint8_t read_twice(std::uint16_t address) const;

  Part part_;
  std::unique_ptr<Driver> driver_;
  std::vector<std::pair<Bits, std::uint8_t>> remembered_;
};

/// A judgement call that the bus can show. The answer must not depend on what a part has counted or
/// stored, as the RTL gives it from reset. Whichever way a part answers, restore() must undo it.
struct Question {
  enum Kind { kReads, kWrites };

  std::string_view id;
  std::string_view text;
  Kind kind = kReads;
  std::string (*ask)(Examinee&) = nullptr;
};

struct PartProfile {
  std::vector<std::string_view> moving;  ///< registers that change without a write
  std::string_view steady;               ///< one that does not, and is there to be read
  void (*dump)(Dumper&) = nullptr;       ///< all but the registers that a pack file keeps
  std::vector<Question> questions;
  std::optional<std::uint16_t> lock_address{};      ///< a 0 written here locks a page for good
  void (*select)(Driver&, const RomId&) = nullptr;  ///< on SDQ
};

const PartProfile& part_profile(const ChipType& type);

// What several chips share.

std::vector<Question> hdq_questions();
std::vector<Question> counter_questions();
void add_counter_facts(Dumper& dumper);

std::string yes_or_no(bool answer);

/// "all 0", or those that are not.
std::string bits_that_are_set(Examinee& part, const std::vector<Examinee::Bits>& places);

/// "ignored", or those that a write inverts.
std::string bits_that_take_a_write(Examinee& part, const std::vector<Examinee::Bits>& places);

}  // namespace bqemu
