#include <algorithm>
#include <cmath>

#include "capture/formats/formats.hpp"
#include "capture/formats/quantities.hpp"
#include "capture/formats/sigrok_cli.hpp"

namespace bqemu::capture {
namespace {

struct SessionContents {
  long double sample_hz = 0;
  bool has_logic = false;
  std::vector<Channel> analog;
};

// From lines such as "Samplerate: 1000000" and "- A0: analog".
SessionContents read_contents(LineReader& lines) {
  constexpr std::string_view kRate = "Samplerate: ", kItem = "- ", kAnalog = ": analog";
  SessionContents contents;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with(kRate))
      contents.sample_hz = parse_decimal(line->substr(kRate.size())).value_or(0);
    if (!line->starts_with(kItem)) continue;
    if (line->ends_with(kAnalog)) {
      const std::string name(
          line->substr(kItem.size(), line->size() - kItem.size() - kAnalog.size()));
      contents.analog.push_back({name, "", kFirstSessionTrack + contents.analog.size(), true});
    } else {
      contents.has_logic = true;
    }
  }
  if (!contents.has_logic && contents.analog.empty())
    throw InputError("the session has no channel");
  if (contents.sample_hz < 1) throw InputError("the session has no sample rate");
  return contents;
}

void read_logic(LineReader& lines, const SessionContents& contents, ChannelPicker& picker) {
  std::optional<std::string_view> line = lines.next();
  while (line && !line->starts_with('$')) line = lines.next();
  if (!line) throw InputError("the capture is empty");
  read_vcd(*line, lines, picker, contents.analog);
}

void read_volts(LineReader& lines, const SessionContents& contents, ChannelPicker& picker) {
  std::vector<std::uint64_t> counts(contents.analog.size());
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with("META ") || line->starts_with("FRAME-")) continue;
    const std::optional<double> sample = parse_sigrok_sample(*line);
    const auto channel = std::ranges::find_if(
        contents.analog, [&](const Channel& one) { return line->starts_with(one.name + ": "); });
    if (channel == contents.analog.end() || !picker.wants(channel->signal)) continue;
    if (!sample)
      throw InputError(quote(*line) + " is no sample in volts: choose the bus with --channel");
    const auto index = static_cast<long double>(counts[channel->signal - kFirstSessionTrack]++);
    picker.set_volts(channel->signal, Duration{std::llround(index * 1e9L / contents.sample_hz)},
                     *sample);
  }
}

}  // namespace

CaptureSummary read_session(const std::filesystem::path& session, ChannelPicker& picker) {
  const LineReader refuses_what_cannot_be_opened(session);
  SessionContents contents;
  ask_sigrok(session, "--show", [&](LineReader& lines) { contents = read_contents(lines); });
  try {
    if (contents.has_logic) {
      ask_sigrok(session, "--output-format=vcd",
                 [&](LineReader& lines) { read_logic(lines, contents, picker); });
    } else {
      picker.declare(contents.analog);
    }
    if (!contents.analog.empty() && picker.wants_volts()) {
      // Any format prints the analog samples, and the one called "analog" then fails at its exit.
      ask_sigrok(session, "--output-format=null",
                 [&](LineReader& lines) { read_volts(lines, contents, picker); });
    }
    CaptureSummary summary = picker.finish();
    summary.format = "sigrok session";
    return summary;
  } catch (const InputError& error) {
    if (!error.where().file.empty()) throw;
    throw InputError({session.string()}, error.cause());
  }
}

}  // namespace bqemu::capture
