#include <fmt/ranges.h>

#include <charconv>
#include <map>

#include "capture/formats/formats.hpp"
#include "capture/formats/hdl_signals.hpp"
#include "text/cells.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/unit_table.hpp"

namespace bqemu::capture {
namespace {

class VcdReader {
 public:
  VcdReader(std::string_view first, LineReader& lines, ChannelPicker& picker)
      : rest_(first), lines_(lines), picker_(picker), signals_(picker) {}

  void read_header() {
    for (std::string word; (word = next_word()) != "$enddefinitions";) {
      if (word.empty()) throw InputError("the file ends before $enddefinitions");
      if (!word.starts_with('$')) throw InputError(quote(word) + " stands before $enddefinitions");
      if (word == "$end") continue;
      const Cells words = section(is_listed(word, "$timescale $scope $var"));
      if (word == "$timescale") read_timescale(fmt::format("{}", fmt::join(words, "")));
      if (word == "$scope") signals_.enter_scope(words.empty() ? "" : words.back());
      if (word == "$upscope") signals_.leave_scope();
      if (word == "$var") read_variable(words);
    }
    if (tick_ns_ == 0) throw InputError("the file has no $timescale, so its times have no unit");
    signals_.declare(tick_ns_);
  }

  void read_changes() {
    constexpr std::string_view kScalars = "01xzuwhl-XZUWHL", kVectors = "bBrRsS";
    for (std::string_view word; !(word = next_word()).empty();) {
      const bool scalar = kScalars.find(word.front()) != std::string_view::npos;
      if (word.front() == '#') {
        read_time(word);
      } else if (scalar || kVectors.find(word.front()) != std::string_view::npos) {
        value_ = scalar ? word.substr(0, 1) : word.substr(1);
        change(scalar && word.size() > 1 ? word.substr(1) : next_word());
      } else if (word == "$comment") {
        section(false);
      } else if (word == "$dumpoff" || word == "$dumpon") {
        picker_.set_recording(word == "$dumpon");
      } else if (!word.starts_with("$dump") && word != "$end") {
        throw InputError(quote(word) + " is neither a time nor a value");
      }
    }
  }

 private:
  // A VCD is a stream of words in which line ends mean nothing. Empty at the end of the file.
  std::string_view next_word() {
    while ((rest_ = trim(rest_)).empty()) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line) return {};
      if (!line->starts_with("META ")) rest_ = *line;
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t"));
    rest_.remove_prefix(word.size());
    return word;
  }

  Cells section(bool keep) {
    Cells words;
    std::size_t size = 0;
    for (std::string_view word; (word = next_word()) != "$end";) {
      if (word.empty()) throw InputError("the file ends where $end is due");
      if (keep) size += words.emplace_back(word).size();
      check_limit(size, HdlSignals::kLongestName, "a declaration has at most {} bytes");
    }
    return words;
  }

  void read_timescale(const std::string& text) {
    std::string_view rest = text;
    const long double count = take_number(rest, '.').value_or(0);
    const Unit* unit = unit_spelt(Dimension::kTime, rest);
    if (count <= 0 || unit == nullptr)
      throw InputError(quote(text) + " is not a time scale such as 1us");
    tick_ns_ = count * unit->scale * 1e9L;
  }

  void read_variable(const Cells& words) {
    if (words.size() < 4) throw InputError("a $var needs a type, a size, a code and a name");
    const bool has_bits = !is_listed(words[0], "real realtime string event");
    signals_.add(variables_.emplace(words[2], variables_.size()).first->second,
                 fmt::format("{}", fmt::join(words.begin() + 3, words.end(), " ")),
                 has_bits ? std::strtoull(words[1].c_str(), nullptr, 10) : 0);
  }

  void read_time(std::string_view word) {
    std::uint64_t ticks = 0;
    const auto [end, error] = std::from_chars(word.begin() + 1, word.end(), ticks);
    if (error != std::errc{} || end != word.end()) throw InputError(quote(word) + " is not a time");
    picker_.advance(static_cast<long double>(ticks) * tick_ns_);
  }

  void change(std::string_view code) {
    if (code.empty()) throw InputError("the file ends in the middle of a value");
    const auto found = variables_.find(code);
    if (found == variables_.end()) throw InputError("no $var has the code " + quote(code));
    signals_.set(found->second, value_);
  }

  std::string_view rest_;
  LineReader& lines_;
  ChannelPicker& picker_;
  HdlSignals signals_;
  long double tick_ns_ = 0;
  std::map<std::string, std::size_t, std::less<>> variables_;  // by their codes
  std::string value_;
};

}  // namespace

std::string read_vcd(std::string_view first, LineReader& lines, ChannelPicker& picker) {
  VcdReader reader(first, lines, picker);
  reader.read_header();
  reader.read_changes();
  return "VCD";
}

}  // namespace bqemu::capture
