#pragma once

#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace bqemu::cli {

/// What `bqemu help WORDS...` prints. Throws InputError if the words name no command or topic.
std::string help_text(const CLI::App& app, const std::vector<std::string>& words);

/// After a failed parse: throws InputError, with the nearest choices, if a command or a flag was
/// unknown. CLI11 would first miss what that word should have given it.
void refuse_unknown_words(const CLI::App& app);

}  // namespace bqemu::cli
