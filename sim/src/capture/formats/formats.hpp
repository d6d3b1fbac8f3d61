#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "capture/formats/channel_picker.hpp"
#include "text/line_reader.hpp"

namespace bqemu::capture {

// The readers start with `first`, the line that `lines` returned last. They return the format's
// name, and throw InputError without a location.

/// `analog` are further channels, of which sigrok-cli puts the samples among the lines. Their
/// signals are numbered from kFirstSessionTrack.
std::string read_vcd(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     const std::vector<Channel>& analog = {});
std::string read_csv(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     std::optional<std::int64_t> sample_hz);

/// Has sigrok-cli convert a session file.
CaptureSummary read_session(const std::filesystem::path& session, ChannelPicker& picker);

/// Past those of a VCD.
inline constexpr std::size_t kFirstSessionTrack = CaptureSource::kMostChannels;

/// read_capture(), with the sample period.
CaptureSummary read_levels(const CaptureSource& source, const LevelReport& report);

}  // namespace bqemu::capture
