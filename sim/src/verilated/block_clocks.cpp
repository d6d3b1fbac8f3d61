#include "verilated/block_clocks.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "block_lists.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

constexpr int kMostTriggers = 16;

// Verilator numbers the clocks as it likes. A block's own is the one that undoes a change to a
// register which reset holds.
Clocks clock_of(const RtlScope& block, const std::string& register_name,
                const std::function<void(Clocks)>& raise) {
  const RtlScope::Reader value = block.reader(register_name);
  const std::int64_t at_reset = value();
  Clocks found = 0;
  for (int trigger = 0; trigger < kMostTriggers; ++trigger) {
    block.write(register_name, at_reset ^ 1);
    raise(Clocks{1} << trigger);
    if (value() == at_reset) found |= Clocks{1} << trigger;
    raise(kEveryClock);
  }
  return found;
}

}  // namespace

BlockClocks::BlockClocks(const RtlScope& die, std::string_view chip,
                         const std::function<void(Clocks)>& raise) {
  std::vector<std::string> names;
  std::vector<Clocks> woken;  // by each of those signals
  input_clock_ = clock_of(die / "u_input_clock", "idle_q", raise);
  if (!std::has_single_bit(input_clock_)) return;
  Clocks listed = input_clock_;
  for (const BlockListRow& row : kBlockLists) {
    if (row.chip != chip) continue;
    const Clocks clock = clock_of(row.instance == "." ? die : die / row.instance,
                                  std::string(row.reset_register), raise);
    if (!std::has_single_bit(clock) || (listed & clock) != 0) return;
    listed |= clock;
    for (const std::string& signal : split_words(row.woken_by)) {
      const auto index = static_cast<std::size_t>(std::ranges::find(names, signal) - names.begin());
      if (index == names.size()) names.push_back(signal);
      woken.resize(names.size());
      woken[index] |= clock;
    }
  }

  if (names.size() > kMostSignals) throw std::logic_error("too many signals wake the blocks");
  by_wakes_ = {~listed};
  for (std::size_t i = 0; i < names.size(); ++i) {
    signals_.at(kMostSignals - names.size() + i) = die.bit(names[i]);
    std::vector<Clocks> longer;
    for (const Clocks clocks : by_wakes_) longer.insert(longer.end(), {clocks, clocks | woken[i]});
    by_wakes_ = std::move(longer);
  }
}

}  // namespace bqemu
