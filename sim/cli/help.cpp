#include "help.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "bqemu/error.hpp"
#include "script/usage.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

constexpr const char* kScriptTopic = "script";

std::string script_help() {
  std::string text =
      "A .bq script has one statement a line, and # comments. Quantities need a unit.\n"
      "docs/guide/scripts.md has every key, limit and profile.\n\n";
  for (const script::StatementUsage& usage : script::statement_usage()) {
    text += fmt::format("  {:<34}  # {}\n", usage.examples.front(), usage.summary);
    for (std::size_t i = 1; i < usage.examples.size(); ++i) text += "  " + usage.examples[i] + "\n";
  }
  return text +
         "\nExample:\n"
         "  printf 'chip bq2019\\nset sense -24.42mV\\nwait 1h\\nread DCR = 8000 +- 1\\n' "
         ">hour.bq\n"
         "  bqemu run hour.bq\n";
}

std::vector<std::string> command_names(const CLI::App& parent) {
  std::vector<std::string> names;
  for (const CLI::App* command : parent.get_subcommands({})) names.push_back(command->get_name());
  return names;
}

// With those of the commands above it, if it passes flags on to them.
std::vector<std::string> flag_names(const CLI::App& command) {
  std::vector<std::string> names;
  for (const CLI::App* owner = &command; owner != nullptr;
       owner = owner->get_fallthrough() ? owner->get_parent() : nullptr) {
    for (const CLI::Option* option : owner->get_options()) {
      for (const std::string& name : option->get_lnames()) {
        if (std::ranges::count(names, "--" + name) == 0) names.push_back("--" + name);
      }
    }
  }
  return names;
}

[[noreturn]] void refuse_word(const char* kind, const std::string& word,
                              const std::vector<std::string>& choices) {
  throw InputError(
      fmt::format("unknown {} {}: {}", kind, quote(word), advise_choice(word, choices)));
}

}  // namespace

std::string help_text(const CLI::App& app, const std::vector<std::string>& words) {
  if (!words.empty() && words.front() == kScriptTopic) return script_help();
  const CLI::App* command = &app;
  std::string path = app.get_name();
  for (const std::string& word : words) {
    std::vector<std::string> names = command_names(*command);
    if (names.empty()) break;
    if (std::ranges::count(names, word) == 0) {
      if (command == &app) names.emplace_back(kScriptTopic);
      refuse_word("topic", word, names);
    }
    command = command->get_subcommand(word);
    path += " " + word;
  }
  // App::help() would describe the command that was parsed, which is `help` itself.
  return command->get_formatter()->make_help(command, path, CLI::AppFormatMode::Normal);
}

void refuse_unknown_words(const CLI::App& app) {
  const std::vector<std::string> unknown = app.remaining(true);
  if (unknown.empty() || unknown.front() == "--") return;
  const std::string& word = unknown.front();
  const CLI::App* command = &app;
  while (!command->get_subcommands().empty()) command = command->get_subcommands().front();

  if (word.size() > 1 && word.starts_with('-')) {
    const std::string flag = word.substr(0, word.find('='));
    const std::vector<std::string> flags = flag_names(*command);
    if (std::ranges::count(flags, flag) == 0) refuse_word("flag", flag, flags);
    throw InputError(fmt::format("{} must come after '{}'", flag, command->get_name()));
  }
  const std::vector<std::string> names = command_names(*command);
  if (!names.empty()) refuse_word("command", word, names);
}

}  // namespace bqemu::cli
