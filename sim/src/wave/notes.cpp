#include "wave/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "wave/fill.hpp"

namespace bqemu::wave {
namespace {

constexpr std::size_t kLettersOnScreen = 175, kMostRows = 8;

std::vector<std::string> wrapped(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t length =
        text.size() <= kLettersOnScreen ? text.size() : text.rfind(' ', kLettersOnScreen);
    lines.push_back((lines.empty() ? "" : "    ") + std::string(text.substr(0, length)));
    text = length >= text.size() ? "" : text.substr(length + 1);
  }
  return lines;
}

}  // namespace

Notes::Notes(Timeline& timeline, std::string group, std::string name, std::string_view fill)
    : timeline_(timeline), group_(std::move(group)), name_(std::move(name)), fill_(fill) {}

void Notes::add(Duration start, Duration end, std::string_view text) {
  std::size_t row = rows_.size();
  while (row > 0 && rows_[row - 1].free_from <= start) --row;
  const std::vector<std::string> lines = wrapped(text);
  if (row + lines.size() > kMostRows) return;
  for (const std::string& line : lines) {
    if (row == rows_.size()) {
      const std::string name = row == 0 ? name_ : fmt::format("{}_{}", name_, row + 1);
      rows_.push_back({timeline_.add_labels("bus", group_, name), end});
    }
    timeline_.label(rows_[row].track, {start, end, filled(fill_, line)});
    rows_[row++].free_from = end;
  }
}

}  // namespace bqemu::wave
