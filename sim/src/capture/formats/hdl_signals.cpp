#include "capture/formats/hdl_signals.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "text/cells.hpp"
#include "text/number.hpp"

namespace bqemu::capture {
namespace {

// The number after the last `opening`.
std::optional<long double> index_in(std::string_view name, char opening) {
  name.remove_prefix(std::min(name.rfind(opening), name.size() - 1) + 1);
  return take_number(name, '\0');
}

}  // namespace

std::string HdlSignals::path_of(std::string_view name) const {
  std::string path = fmt::format("{}{}", scopes_.empty() ? "" : scopes_.back(), name);
  if (path.size() <= kLongestName) return path;
  throw InputError(fmt::format("a name with its scopes has at most {} bytes", kLongestName));
}

void HdlSignals::add(std::size_t variable, std::string name, std::uint64_t bits) {
  if (++names_ > CaptureSource::kMostChannels) {
    throw InputError(fmt::format("a capture has at most {} signals", CaptureSource::kMostChannels));
  }
  bits_.resize(std::max(bits_.size(), variable + 1));
  replace_all(name, " [", "[");
  long double place = 0;
  if (const std::optional<long double> index = index_in(picker_.wanted(), '['); bits > 1) {
    if (!index) return;
    const std::optional<long double> left = index_in(name, '['), right = index_in(name, ':');
    place = !left || !right ? *index : *left >= *right ? *index - *right : *right - *index;
    name = fmt::format("{}[{:g}]", left && right ? name.substr(0, name.rfind('[')) : name, *index);
  }
  if (place < 0 || place >= bits) return;
  std::vector<Bit>& known = bits_[variable];
  auto bit = std::ranges::find(known, static_cast<std::uint64_t>(place), &Bit::from_right);
  if (bit == known.end())
    bit = known.insert(bit, {static_cast<std::uint64_t>(place), channels_.size()});
  channels_.push_back({name, path_of(name), bit->signal});
}

void HdlSignals::declare(long double tick_ns) {
  if (channels_.empty()) {
    throw InputError(
        "the capture has no one-bit channel: --channel also takes a bit that a vector has, as in "
        "'bus[3]'");
  }
  picker_.declare(std::move(channels_));
  picker_.set_resolution(tick_ns);
}

bool HdlSignals::wants(std::size_t variable) const {
  return std::ranges::any_of(bits_[variable],
                             [&](const Bit& bit) { return picker_.wants(bit.signal); });
}

// The bus has a pull-up, so a floating wire is high.
void HdlSignals::set(std::size_t variable, std::string_view value) {
  for (const auto [from_right, signal] : bits_[variable]) {
    const char padding = value.empty() ? 'x' : value[0] == '1' ? '0' : value[0];
    switch (from_right < value.size() ? value[value.size() - 1 - from_right] : padding) {
      case '0':
      case 'l':
      case 'L': picker_.set(signal, false); break;
      case '1':
      case 'h':
      case 'H':
      case 'z':
      case 'Z': picker_.set(signal, true); break;
      default: picker_.set_unknown(signal);
    }
  }
}

}  // namespace bqemu::capture
