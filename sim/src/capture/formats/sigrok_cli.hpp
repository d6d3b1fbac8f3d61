#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "text/line_reader.hpp"

namespace bqemu::capture {

/// Runs sigrok-cli on a session with one more argument, and has `read` take its output. Every
/// InputError names the session.
void ask_sigrok(const std::filesystem::path& session, const std::string& request,
                const std::function<void(LineReader&)>& read);

}  // namespace bqemu::capture
