#include <fmt/format.h>

#include <charconv>
#include <map>

#include "capture/formats/formats.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/unit_table.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kLongestDeclaration = 1024;  // in bytes, and for a name with its scopes too

// A VCD is a stream of words in which line ends mean nothing.
class VcdWords {
 public:
  VcdWords(std::string_view first, LineReader& lines) : rest_(first), lines_(lines) {}

  /// Valid until the next call. Empty at the end of the file.
  std::string_view next() {
    while ((rest_ = trim(rest_)).empty()) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line) return {};
      if (!line->starts_with("META ")) rest_ = *line;
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t"));
    rest_.remove_prefix(word.size());
    return word;
  }

  void skip_section() {
    while (!next_in_section().empty()) {
    }
  }

  std::vector<std::string> section() {
    std::vector<std::string> words;
    std::size_t size = 0;
    for (std::string_view word; !(word = next_in_section()).empty();) {
      if ((size += word.size()) > kLongestDeclaration) {
        throw InputError(fmt::format("a declaration has at most {} bytes", kLongestDeclaration));
      }
      words.emplace_back(word);
    }
    return words;
  }

 private:
  std::string_view next_in_section() {
    const std::string_view word = next();
    if (word.empty()) throw InputError("the file ends where $end is due");
    return word == "$end" ? std::string_view() : word;
  }

  std::string_view rest_;
  LineReader& lines_;
};

class VcdReader {
 public:
  VcdReader(VcdWords words, ChannelPicker& picker) : words_(words), picker_(picker) {}

  void read_header() {
    for (std::string word; (word = words_.next()) != "$enddefinitions";) {
      if (word.empty()) throw InputError("the file ends before $enddefinitions");
      if (!word.starts_with('$')) throw InputError(quote(word) + " stands before $enddefinitions");
      if (word == "$timescale") {
        read_timescale();
      } else if (word == "$scope") {
        enter_scope();
      } else if (word == "$var") {
        read_variable();
      } else if (word != "$end") {
        if (word == "$upscope" && !scopes_.empty()) scopes_.pop_back();
        words_.skip_section();
      }
    }
    if (!tick_ns_) throw InputError("the file has no $timescale, so its times have no unit");
    picker_.declare(std::move(channels_));
    picker_.set_resolution(*tick_ns_);
  }

  void read_changes() {
    constexpr std::string_view kScalars = "01xzuwhl-XZUWHL", kVectors = "bBrRsS";
    for (std::string_view word; !(word = words_.next()).empty();) {
      if (word.front() == '#') {
        read_time(word);
      } else if (kScalars.find(word.front()) != std::string_view::npos) {
        change(word.front(), word.size() > 1 ? word.substr(1) : words_.next());
      } else if (kVectors.find(word.front()) != std::string_view::npos) {
        const char lowest_bit = word.back();
        change(lowest_bit, words_.next());
      } else if (word == "$comment") {
        words_.skip_section();
      } else if (!word.starts_with("$dump") && word != "$end") {
        throw InputError(quote(word) + " is neither a time nor a value");
      }
    }
  }

 private:
  void read_timescale() {
    std::string text;
    for (const std::string& word : words_.section()) text += word;
    std::string_view rest = text;
    const long double count = take_number(rest, '.').value_or(0);
    const Unit* unit = unit_spelt(Dimension::kTime, rest);
    if (count <= 0 || unit == nullptr)
      throw InputError(quote(text) + " is not a time scale such as 1us");
    tick_ns_ = count * unit->scale * 1e9L;
  }

  void enter_scope() {
    const std::vector<std::string> words = words_.section();
    scopes_.push_back(path_of(words.empty() ? "" : words.back()) + ".");
  }

  std::string path_of(const std::string& name) const {
    std::string path = scopes_.empty() ? name : scopes_.back() + name;
    if (path.size() > kLongestDeclaration) {
      throw InputError(
          fmt::format("a name with its scopes has at most {} bytes", kLongestDeclaration));
    }
    return path;
  }

  void read_variable() {
    const std::vector<std::string> words = words_.section();
    if (words.size() < 4) throw InputError("a $var needs a type, a size, a code and a name");
    if (++variables_ > CaptureSource::kMostChannels) {
      throw InputError(
          fmt::format("a capture has at most {} signals", CaptureSource::kMostChannels));
    }
    std::optional<std::size_t>& signal = signal_of_code_[words[2]];
    const std::string& type = words[0];
    if (words[1] != "1" || type == "real" || type == "string" || type == "event") return;
    if (!signal) signal = channels_.size();
    std::string name = words[3];
    for (std::size_t i = 4; i < words.size(); ++i) {
      name += (words[i].starts_with('[') ? "" : " ") + words[i];
    }
    channels_.push_back({name, path_of(name), *signal});
  }

  void read_time(std::string_view word) {
    std::uint64_t ticks = 0;
    const auto [end, error] = std::from_chars(word.begin() + 1, word.end(), ticks);
    if (error != std::errc{} || end != word.end()) throw InputError(quote(word) + " is not a time");
    picker_.advance(static_cast<long double>(ticks) * *tick_ns_);
  }

  // The bus has a pull-up, so a floating wire is high. An unknown value changes nothing.
  void change(char value, std::string_view code) {
    if (code.empty()) throw InputError("the file ends in the middle of a value");
    const auto found = signal_of_code_.find(code);
    if (found == signal_of_code_.end()) throw InputError("no $var has the code " + quote(code));
    const bool high = std::string_view("1hHzZ").find(value) != std::string_view::npos;
    const bool low = std::string_view("0lL").find(value) != std::string_view::npos;
    if (found->second && (high || low)) picker_.set(*found->second, high);
  }

  VcdWords words_;
  ChannelPicker& picker_;
  std::optional<long double> tick_ns_;
  std::vector<std::string> scopes_;  // each with the path to it
  std::vector<Channel> channels_;
  std::size_t variables_ = 0;
  std::map<std::string, std::optional<std::size_t>, std::less<>> signal_of_code_;
};

}  // namespace

std::string read_vcd(std::string_view first, LineReader& lines, ChannelPicker& picker) {
  VcdReader reader({first, lines}, picker);
  reader.read_header();
  reader.read_changes();
  return "VCD";
}

}  // namespace bqemu::capture
