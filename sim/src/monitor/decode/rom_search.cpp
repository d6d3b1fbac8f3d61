#include "monitor/decode/rom_search.hpp"

#include <fmt/format.h>

#include <utility>

namespace bqemu::monitor {
namespace {

// Two IDs that agree this far have one CRC.
constexpr std::size_t kFirstCrcBit = 56;

}  // namespace

void RomSearch::begin(Duration time, std::uint8_t command) {
  last_ = std::exchange(pass_, {.command = command});
  time_ = time;
  last_fork_ = silent_from_ = std::nullopt;
  on_last_path_ = last_.command == command;
  host_left_ = noted_ = false;
}

void RomSearch::take(bool bit, bool complement, bool choice) {
  if (silent_from_) return;
  const std::size_t index = pass_.length;
  if (bit && complement) {
    silent_from_ = index;
    // A host that asks for one ID leaves the others behind on purpose.
    if (last_fork_ && !host_left_) {
      note_false_fork(*last_fork_, fmt::format("no device answers at bit {}", index));
    }
    return;
  }
  const bool fork = bit == complement;
  ++pass_.length;
  pass_.choices[index] = choice;
  pass_.forks[index] = fork;
  if (fork) last_fork_ = index;
  if (!fork) ++evidence_.verified_bits;
  host_left_ = host_left_ || (!fork && choice != bit);
  if (fork && index >= kFirstCrcBit)
    note_false_fork(index, "two IDs cannot first differ in the CRC");
  compare_with_last_pass(index);
}

void RomSearch::end(bool right_crc) {
  if (!right_crc && last_fork_ && !host_left_) note_false_fork(*last_fork_, "the CRC is wrong");
}

void RomSearch::compare_with_last_pass(std::size_t bit) {
  if (!on_last_path_ || bit >= last_.length) return;
  // Between whole searches a device may come or go, but the host comes back for an untried 1 at
  // once.
  if (last_.forks[bit] && !last_.choices[bit] && !pass_.forks[bit])
    note_false_fork(bit, "the next pass on the same path does not");
  on_last_path_ = pass_.choices[bit] == last_.choices[bit];
}

void RomSearch::note_false_fork(std::size_t bit, const std::string& why) {
  if (std::exchange(noted_, true)) return;
  evidence_.false_forks.note(time_, {}, fmt::format("forks at ROM bit {}, but {}", bit, why));
}

}  // namespace bqemu::monitor
