#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "capture/formats/channel_picker.hpp"
#include "text/cells.hpp"
#include "text/number.hpp"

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
  void add(std::size_t variable, std::string name, std::uint64_t bits) {
    check_limit(++names_, CaptureSource::kMostChannels, "a capture has at most {} signals");
    bits_.resize(std::max(bits_.size(), variable + 1));
    replace_all(name, " [", "[");
    long double place = 0;  // from the right
    if (const std::optional<long double> index = index_in(picker_.wanted(), '['); bits > 1) {
      if (!index) return;
      const std::optional<long double> left = index_in(name, '['), right = index_in(name, ':');
      place = !left || !right ? *index : *left >= *right ? *index - *right : *right - *index;
      name =
          fmt::format("{}[{:g}]", left && right ? name.substr(0, name.rfind('[')) : name, *index);
    }
    if (place < 0 || place >= bits) return;
    const auto bit = bits_[variable].emplace(static_cast<std::uint64_t>(place), channels_.size());
    channels_.push_back({name, path_of(name), bit.first->second});
  }

  void declare(long double tick_ns) {
    if (channels_.empty()) {
      throw InputError(
          "the capture has no one-bit channel: --channel also takes a bit that a vector has, as in "
          "'bus[3]'");
    }
    picker_.declare(std::move(channels_));
    picker_.set_resolution(tick_ns);
  }

  bool wants(std::size_t variable) const {
    return std::ranges::any_of(bits_[variable],
                               [&](const auto& bit) { return picker_.wants(bit.second); });
  }

  /// `value` has the leftmost bit first, and may leave out leading ones as a VCD does.
  /// The bus has a pull-up, so a floating wire is high.
  void set(std::size_t variable, std::string_view value) {
    for (const auto& [from_right, signal] : bits_[variable]) {
      const char padding = value.empty() ? 'x' : value[0] == '1' ? '0' : value[0];
      const char bit = from_right < value.size() ? value[value.size() - 1 - from_right] : padding;
      const bool high = contains("1hHzZ", {{&bit, 1}}), low = contains("0lL", {{&bit, 1}});
      high || low ? picker_.set(signal, high) : picker_.set_unknown(signal);
    }
  }

 private:
  std::string path_of(std::string_view name) const {
    std::string path = fmt::format("{}{}", scopes_.empty() ? "" : scopes_.back(), name);
    check_limit(path.size(), kLongestName, "a name with its scopes has at most {} bytes");
    return path;
  }

  // The number after the last `opening`.
  static std::optional<long double> index_in(std::string_view name, char opening) {
    name.remove_prefix(std::min(name.rfind(opening), name.size() - 1) + 1);
    return take_number(name, '\0');
  }

  ChannelPicker& picker_;
  std::vector<std::string> scopes_;  // each with the path to it
  std::vector<Channel> channels_;
  // For each variable, the signals of its bits by their places from the right.
  std::vector<std::map<std::uint64_t, std::size_t>> bits_;
  std::size_t names_ = 0;
};

}  // namespace bqemu::capture
