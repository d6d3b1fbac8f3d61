#include "wave/wave_file.hpp"

#include <fmt/format.h>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {

void check_wave_name(const std::filesystem::path& path) {
  const std::string format = lower(path.extension().string());
  if (format != ".fst" && format != ".vcd") {
    throw InputError({path.string()}, "a waveform's name must end in .fst or .vcd");
  }
}

std::unique_ptr<WaveFile> open_wave(const std::filesystem::path& path,
                                    const std::vector<Signal>& signals) {
  check_wave_name(path);
  return (lower(path.extension().string()) == ".fst" ? open_fst : open_vcd)(path, signals);
}

std::vector<Signal> chip_signals(const Bench& bench, const std::vector<ChipConfig>& chips) {
  std::vector<Signal> signals;
  for (std::size_t i = 0; i < chips.size(); ++i) {
    const std::string scope =
        std::string(chips[i].type->name) + (chips.size() > 1 ? fmt::format("_{}", i + 1) : "");
    for (Probe& probe : bench.chip(i).probes()) signals.push_back({scope, std::move(probe)});
  }
  return signals;
}

}  // namespace bqemu
