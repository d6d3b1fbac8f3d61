#include <fmt/core.h>

#include <algorithm>

#include "capture/csv_clock.hpp"
#include "capture/formats.hpp"
#include "log/cells.hpp"
#include "support/text.hpp"

namespace bqemu::capture {
namespace {

using logs::Cells;

constexpr std::size_t kMostLinesBeforeSamples = 1000;

enum class CellLevel { Low, High, Unknown, NoLevel };

CellLevel level_of(std::string_view cell) {
  if (cell == "0" || same_ignoring_case(cell, "false")) return CellLevel::Low;
  if (cell == "1" || same_ignoring_case(cell, "true")) return CellLevel::High;
  if (same_ignoring_case(cell, "x")) return CellLevel::Unknown;  // Saleae's gap
  const std::optional<long double> number = parse_decimal(cell);
  return number == 0 ? CellLevel::Low : number == 1 ? CellLevel::High : CellLevel::NoLevel;
}

bool is_comment(std::string_view line) {
  return line.starts_with(';') || line.starts_with('#') || line.starts_with("META ");
}

bool is_blank(const Cells& cells) {
  return std::ranges::all_of(cells, &std::string::empty);
}

// Where there is a tab or a semicolon, a comma is a decimal mark.
char delimiter_of(std::string_view row) {
  for (const char delimiter : {'\t', ';', '|'}) {
    if (row.find(delimiter) != std::string_view::npos) return delimiter;
  }
  return ',';
}

class CsvReader {
 public:
  CsvReader(ChannelPicker& picker, std::optional<std::int64_t> sample_hz) : picker_(picker) {
    if (sample_hz) sample_hz_ = static_cast<long double>(*sample_hz);
  }

  void take(std::string_view line) {
    if (is_comment(line)) {
      if (!clock_) read_comment(trim(line.substr(1)));
      return;
    }
    if (!clock_) delimiter_ = delimiter_of(line);
    logs::split_cells(line, delimiter_, cells_);
    if (is_blank(cells_) || (cells_ == header_ && CsvClock::is_heading(header_.front()))) return;
    if (!clock_ && !is_sample()) return take_heading();
    if (!clock_) start();
    take_sample();
  }

  std::string format() const {
    if (!clock_) throw InputError("this is neither a VCD nor a CSV file with rows of samples");
    return sigrok_names_.empty() ? "CSV" : "sigrok CSV";
  }

 private:
  // sigrok's are "Channels (2/8): D0, D1" and "Samplerate: 1 MHz".
  void read_comment(std::string_view comment) {
    const std::size_t colon = comment.find(':');
    if (colon == std::string_view::npos) return;
    std::string value(comment.substr(colon + 1));
    if (comment.starts_with("Channels (")) logs::split_cells(value, ',', sigrok_names_);
    if (comment.starts_with("Samplerate") && !sample_hz_) {
      value.resize(std::min(value.size(), value.find_first_of(",;\t")));
      std::erase(value, ' ');
      sample_hz_ = static_cast<long double>(parse_frequency(value));
    }
  }

  // sigrok's channels may be called 0 and 1, which look like samples.
  bool is_sample() const {
    if (header_.empty() && cells_ == sigrok_names_) return false;
    const bool after_header = !header_.empty() && CsvClock::is_heading(header_.front());
    // A row with a level is no further heading, however bad its time.
    if (after_header && cells_.size() > 1 && level_of(cells_.back()) != CellLevel::NoLevel &&
        !CsvClock::is_heading(cells_.front())) {
      return true;
    }
    return logs::starts_like_number(cells_.front()) &&
           (after_header || parse_decimal(cells_.front()));
  }

  // The last line before the samples names the columns; earlier ones are titles.
  void take_heading() {
    if (++heading_lines_ > kMostLinesBeforeSamples) {
      throw InputError(fmt::format("no samples in the first {} lines", kMostLinesBeforeSamples));
    }
    header_ = cells_;
  }

  void start() {
    if (cells_.size() > CaptureSource::kMostChannels) {
      throw InputError(
          fmt::format("a capture has at most {} columns", CaptureSource::kMostChannels));
    }
    const bool unlabelled_time =
        header_.empty() && !sigrok_names_.empty() && cells_.size() == sigrok_names_.size() + 1;
    const std::string_view heading = unlabelled_time ? "Time" : logs::cell_at(header_, 0);
    const auto names_time = [](const std::string& name) {
      return logs::key_of(name).starts_with("time");
    };
    if (!CsvClock::is_heading(heading) && std::ranges::any_of(header_, names_time)) {
      throw InputError("the time must be the first column");
    }
    clock_.emplace(CsvClock::is_heading(heading) ? heading : "", sample_hz_,
                   !sigrok_names_.empty());

    std::vector<Channel> channels;
    const std::size_t first = clock_->has_column() ? 1 : 0;
    for (std::size_t column = first; column < cells_.size(); ++column) {
      std::string name(logs::cell_at(sigrok_names_, column - first));
      if (name.empty()) name = logs::cell_at(header_, column);
      if (name.empty()) name = std::to_string(column - first);
      if (level_of(cells_[column]) == CellLevel::NoLevel) continue;  // an analog channel, or notes
      channels.push_back({name, "", column});
    }
    picker_.declare(channels);
    std::erase_if(channels, [&](const Channel& channel) { return !picker_.wants(channel.signal); });
    channels_ = std::move(channels);
  }

  void take_sample() {
    picker_.advance(clock_->next(cells_.front()));
    for (const Channel& channel : channels_) {
      const std::string_view cell = logs::cell_at(cells_, channel.signal);
      const CellLevel level = level_of(cell);
      if (level == CellLevel::NoLevel) {
        throw InputError(
            fmt::format("channel {} has {}, not 0 or 1", quote(channel.name), quote(cell)));
      }
      if (level != CellLevel::Unknown) picker_.set(channel.signal, level == CellLevel::High);
    }
  }

  ChannelPicker& picker_;
  std::optional<long double> sample_hz_;
  Cells sigrok_names_, header_, cells_;
  std::size_t heading_lines_ = 0;
  char delimiter_ = ',';
  std::optional<CsvClock> clock_;  // set from the first sample on
  std::vector<Channel> channels_;  // that may be the bus
};

}  // namespace

std::string read_csv(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     std::optional<std::int64_t> sample_hz) {
  CsvReader reader(picker, sample_hz);
  for (std::optional line = first; line; line = lines.next()) reader.take(*line);
  return reader.format();
}

}  // namespace bqemu::capture
