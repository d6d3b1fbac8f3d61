#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "capture/formats/channel_picker.hpp"
#include "text/line_reader.hpp"

namespace bqemu::capture {

// The readers return the format's name, and throw InputError without a location. Those of text
// start with `first`, the line that `lines` returned last.

std::string read_vcd(std::string_view first, LineReader& lines, ChannelPicker& picker);
std::string read_csv(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     std::optional<std::int64_t> sample_hz);
std::string read_session(const std::filesystem::path& path, ChannelPicker& picker);
std::string read_fst(const std::filesystem::path& path, ChannelPicker& picker);
bool is_fst(const std::filesystem::path& path);

/// read_capture(), with the sample period.
CaptureSummary read_levels(const CaptureSource& source, const LevelReport& report);

}  // namespace bqemu::capture
