#include "script_input.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdio>

#include "interrupt.hpp"

namespace bqemu::cli {

Script load_script(const std::filesystem::path& path) {
  if (path != "-") {
    const ProgressBar bar("Reading " + path.filename().string());  // it may play long logs
    return Script::load(path);
  }
  constexpr std::size_t kLongestStandardInput = std::size_t{64} << 20;
  const std::string name = "<stdin>";
  std::string text;
  std::array<char, 1 << 16> chunk{};
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), stdin)) {
    if (text.append(chunk.data(), size).size() <= kLongestStandardInput) continue;
    throw InputError({name}, fmt::format("a script on standard input has at most {} MiB",
                                         kLongestStandardInput >> 20));
  }
  return Script::parse(std::move(text), name);
}

void print_script_warnings(const Script& script, bool every_clock) {
  for (const std::string& warning : script.warnings()) print_note(warning);
  if (every_clock && script.expected_duration() > std::chrono::minutes{1}) {
    print_note(fmt::format("{}: note: without warp this takes longer than it simulates: {}",
                           script.name(), to_string(script.expected_duration())));
  }
}

std::shared_ptr<ProgressBar> watch_script(Simulation& simulation, bool every_clock) {
  const Script& script = simulation.script();
  auto bar = std::make_shared<ProgressBar>(std::filesystem::path(script.name()).filename());
  heed_interrupts(simulation.bench(), every_clock, [&simulation, watched = std::weak_ptr(bar)] {
    if (const auto alive = watched.lock())
      alive->show(simulation.bench().now(), simulation.script().expected_duration());
  });
  return bar;
}

}  // namespace bqemu::cli
