#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "capture/formats/channel_picker.hpp"

namespace bqemu::capture {

/// Makes channels of a simulator's variables: of each single bit, and of a vector's bit that
/// --channel names. A variable has a number, which its other names share.
class HdlSignals {
 public:
  static constexpr std::size_t kLongestName = 1024;  ///< in bytes, with its scopes

  explicit HdlSignals(ChannelPicker& picker) : picker_(picker) {}

  void enter_scope(std::string_view name) { scopes_.push_back(path_of(name) + "."); }
  void leave_scope() { scopes_.resize(std::max<std::size_t>(scopes_.size(), 1) - 1); }

  /// `name` may end in a range, as "bus [7:0]" does. `bits` is 0 for a real, a text or an event.
  void add(std::size_t variable, std::string name, std::uint64_t bits);
  void declare(long double tick_ns);

  bool wants(std::size_t variable) const;
  /// `value` has the leftmost bit first, and may leave out leading ones as a VCD does.
  void set(std::size_t variable, std::string_view value);

 private:
  struct Bit {
    std::uint64_t from_right;
    std::size_t signal;
  };

  std::string path_of(std::string_view name) const;

  ChannelPicker& picker_;
  std::vector<std::string> scopes_;  // each with the path to it
  std::vector<Channel> channels_;
  std::vector<std::vector<Bit>> bits_;  // by variable
  std::size_t names_ = 0;
};

}  // namespace bqemu::capture
