#pragma once

#include <chrono>
#include <exception>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "bqemu/error.hpp"
#include "bqemu/units.hpp"

namespace bqemu::cli {

using Json = nlohmann::ordered_json;

/// Makes a closed pipe, a closed standard stream and a limit on file size into failed writes.
void prepare_streams();

/// Results, on standard output. These never throw, so that files are still written.
void print_text(std::string_view text);
void print_result(const std::string& line);  ///< and flushes
void print_json(const Json& object);

/// Flushes standard output. False if any write to it has failed.
bool flush_results();

/// Throws InputError, once, if a write to it has failed.
void check_results_written();

/// A line of progress or warning, on standard error.
void print_note(const std::string& line);

/// "file:line: error: cause"
std::string describe(const std::exception& error);
void print_error(const std::exception& error);

/// Calls `parse` on a flag's value, and names the flag in its errors.
template <typename Parse>
auto parse_flag(const std::string& flag, const std::string& value, Parse parse) {
  try {
    return parse(value);
  } catch (const InputError& error) {
    throw InputError(flag + ": " + error.what());
  }
}

/// Drawn on standard error if that is a terminal. Whatever is printed next erases it.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(double done);

  /// For work whose length is a guess, or unknown: the time reached, from the second second on.
  void show(Duration reached, Duration expected = {});

 private:
  std::string label_;
  bool on_terminal_;
  int percent_ = -1;
  std::chrono::steady_clock::time_point next_redraw_;
};

}  // namespace bqemu::cli
