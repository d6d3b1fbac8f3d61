#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "capture/channel_picker.hpp"
#include "support/line_reader.hpp"

namespace bqemu::capture {

// The readers start with `first`, the line that `lines` returned last. They return the format's
// name, and throw InputError without a location.

std::string read_vcd(std::string_view first, LineReader& lines, ChannelPicker& picker);
std::string read_csv(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     std::optional<std::int64_t> sample_hz);

/// Has sigrok-cli turn a session file into VCD, and calls `read` with a path to that stream.
void convert_session(const std::filesystem::path& session,
                     const std::function<void(const std::filesystem::path&)>& read);

/// How many nanoseconds "us" or "microseconds" is. Nothing for any other word.
std::optional<long double> nanoseconds_in(std::string_view unit);

}  // namespace bqemu::capture
