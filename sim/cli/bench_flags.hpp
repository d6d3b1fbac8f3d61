#pragma once

#include <filesystem>
#include <string>

#include "bqemu/bench.hpp"

namespace CLI {
class App;
}

namespace bqemu::cli {

/// --wave and --view.
void add_wave_flags(CLI::App& command, std::filesystem::path& wave, std::filesystem::path& view);

/// The flags of every command that simulates.
struct BenchFlags {
  void add_to(CLI::App& command);
  BenchOptions options() const;

  std::filesystem::path wave, view;
  std::string clock = "12MHz";
  bool no_warp = false;
};

}  // namespace bqemu::cli
