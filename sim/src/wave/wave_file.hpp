#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bqemu/monitor.hpp"
#include "bqemu/waveform.hpp"

namespace bqemu {

struct Signal {
  std::string scope;
  Probe probe;
  std::int64_t value = 0;
};

/// A waveform format. Signals of one scope are adjacent, and outlive the file.
class WaveFile {
 public:
  virtual ~WaveFile() = default;

  /// Times only rise, and 0 comes first.
  virtual void advance(Duration time) = 0;

  /// Records the present value of a signal.
  virtual void record(std::size_t index) = 0;
  virtual void close() = 0;

  /// Whether numbers and words are both stored as real numbers.
  virtual bool stores_reals() const = 0;

  /// In that case, the words of the values that a signal has had.
  virtual std::map<std::int64_t, std::string> words_of(std::size_t /*index*/) const { return {}; }
};

std::unique_ptr<WaveFile> open_fst(const std::filesystem::path& path,
                                   const std::vector<Signal>& signals);
std::unique_ptr<WaveFile> open_vcd(const std::filesystem::path& path,
                                   const std::vector<Signal>& signals);

/// Throws InputError unless the name ends in .fst or .vcd.
void check_wave_name(const std::filesystem::path& path);

/// In the format that the name's ending asks for.
std::unique_ptr<WaveFile> open_wave(const std::filesystem::path& path,
                                    const std::vector<Signal>& signals);

}  // namespace bqemu
