#pragma once

#include <exception>
#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "bqemu/error.hpp"

namespace bqemu::cli {

using Json = nlohmann::ordered_json;

/// A line of results, on standard output.
void print_result(const std::string& line);
void print_json(const Json& object);

/// A line of progress or warning, on standard error.
void print_note(const std::string& line);
void print_error(const std::exception& error);

/// Throws InputError if an output would overwrite an input or another output. Empty paths pass.
void check_outputs(const std::vector<std::filesystem::path>& outputs,
                   const std::vector<std::filesystem::path>& inputs);

/// Calls `parse` on a flag's value, and names the flag in its errors.
template <typename Parse>
auto parse_flag(const std::string& flag, const std::string& value, Parse parse) {
  try {
    return parse(value);
  } catch (const InputError& error) {
    throw InputError(flag + ": " + error.what());
  }
}

/// Drawn on standard error if that is a terminal, and erased at the end.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(double done);

 private:
  std::string label_;
  bool on_terminal_;
  int percent_ = -1;
};

}  // namespace bqemu::cli
