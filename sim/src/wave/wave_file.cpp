#include "wave/wave_file.hpp"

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

}  // namespace bqemu
