#include "log/opening.hpp"

#include <algorithm>

#include "text/cells.hpp"
#include "text/line_reader.hpp"

namespace bqemu::logs {

Opening::Opening(const std::filesystem::path& path, std::size_t first_line) {
  constexpr std::size_t kRowsUnderLastHeader = 10;
  constexpr std::size_t kMostBytes = 16 * LineReader::kLongestLine;
  LineReader reader(path);
  reader.tolerate_odd_bytes();
  std::size_t bytes = 0;
  while (reader.line() < first_line + kMostLines + kRowsUnderLastHeader && bytes < kMostBytes) {
    std::optional<std::string_view> text;
    try {
      text = reader.next();
    } catch (const InputError& error) {
      throw InputError(odd_bytes.value_or(error));
    }
    if (!text) break;
    if (reader.line() < first_line) continue;
    if (!odd_bytes) odd_bytes = reader.odd_bytes();
    bytes += text->size();
    if (text->find_first_not_of(" \t,;|") == std::string_view::npos) continue;
    lines.push_back({reader.line(), std::string(*text)});
  }
}

std::optional<std::size_t> Opening::stated_header_line() const {
  constexpr std::size_t kLongestStatement = 200, kMostDigits = 6;
  for (const auto& [number, text] : lines) {
    if (text.size() > kLongestStatement || text.find_first_of("[Hh") == text.npos) continue;
    const std::vector<std::string> words = words_of(text);
    const std::string key = key_of(text);
    if (key == "data") return number + 1;
    const auto has = [&](std::string_view part) { return key.find(part) != key.npos; };
    if (!has("header") || !(has("lines") || has("rows"))) continue;
    const std::string& count = words.back();
    if (is_digit(count[0]) && count.size() <= kMostDigits) return std::stoul(count);
  }
  return std::nullopt;
}

std::string Opening::record_at(std::size_t index) const {
  std::string record = lines[index].text;
  const std::size_t end = std::min(lines.size(), index + kMostLinesInRecord);
  for (std::size_t i = index + 1; has_open_quote(record, "\t;,"); ++i) {
    if (i == end || record.size() > LineReader::kLongestLine) return lines[index].text;
    record.append("\n").append(lines[i].text);
  }
  return record;
}

}  // namespace bqemu::logs
