#pragma once

#include <bitset>
#include <optional>
#include <string>

#include "monitor/decode/evidence.hpp"

namespace bqemu::monitor {

/// Follows the passes of a ROM search, and notes the forks that no second device accounts for.
class RomSearch {
 public:
  static constexpr std::size_t kBits = 64;

  explicit RomSearch(Evidence& evidence) : evidence_(evidence) {}

  /// Only passes of one ROM command are compared, as other devices answer the other.
  void begin(Duration time, std::uint8_t command);

  /// What the devices sent for the next bit, and which way the host went.
  void take(bool bit, bool complement, bool choice);

  /// All 64 bits have come.
  void end(bool right_crc);

  /// The bit from which no device has answered.
  std::optional<std::size_t> silent_from() const { return silent_from_; }

 private:
  struct Pass {
    std::uint8_t command = 0;
    std::size_t length = 0;
    std::bitset<kBits> choices, forks;
  };

  void compare_with_last_pass(std::size_t bit);
  void note_false_fork(std::size_t bit, const std::string& why);

  Evidence& evidence_;
  Pass pass_, last_;
  Duration time_{};
  std::optional<std::size_t> last_fork_, silent_from_;
  bool on_last_path_ = false, host_left_ = false, noted_ = false;
};

}  // namespace bqemu::monitor
