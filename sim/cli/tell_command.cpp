#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>

#include "bqemu/serve.hpp"
#include "commands.hpp"
#include "output.hpp"
#include "tell.hpp"

namespace bqemu::cli {
namespace {

constexpr std::size_t kMostToldBytes = 65'536;

struct TellArguments {
  std::filesystem::path socket;
  std::vector<std::string> statements;
  bool json = false;
};

std::string gather_statements(const std::vector<std::string>& arguments) {
  std::string text = fmt::format("{}", fmt::join(arguments, "\n"));
  if (text == "-") {
    text.resize(kMostToldBytes + 1);
    text.resize(std::fread(text.data(), 1, text.size(), stdin));
  }
  if (text.size() <= kMostToldBytes) return text;
  throw InputError(
      fmt::format("one 'tell' takes at most {} KiB of statements", kMostToldBytes >> 10));
}

ExitStatus run_tell(const TellArguments& arguments) {
  const std::string request = join_fields<4>(
      {std::string(kTellProtocol), arguments.json ? "json" : "text",
       std::filesystem::current_path().string(), gather_statements(arguments.statements)});
  const ProgressBar bar("Waiting for the server");
  const auto [status, output, notes] = split_fields<3>(ask_server(arguments.socket, request));
  if (!notes.empty()) print_note(notes);
  print_text(output);
  if (status == std::to_string(kPassed)) return kPassed;
  if (status == std::to_string(kFailed)) return kFailed;

  const auto has_space = [](const std::string& text) {
    return text.find(' ') != std::string::npos;
  };
  if (arguments.statements.size() > 1 && std::ranges::none_of(arguments.statements, has_space)) {
    print_note(fmt::format("bqemu: note: each argument is a statement; did you mean {}?",
                           quote(fmt::format("{}", fmt::join(arguments.statements, " ")))));
  }
  return kBadInput;
}

}  // namespace

Handler tell_command(CLI::App& command) {
  const auto arguments = std::make_shared<TellArguments>();
  command.add_option("PATH", arguments->socket, "The server's --commands socket")->required();
  command
      .add_option("STATEMENT", arguments->statements,
                  "Each is a line of a script, in quotes; - is standard input")
      ->required();
  command.add_flag("--json", arguments->json, "Print the results as one JSON object");
  return [arguments] { return run_tell(*arguments); };
}

}  // namespace bqemu::cli
