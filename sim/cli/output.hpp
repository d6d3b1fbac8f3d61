#pragma once

#include <chrono>
#include <exception>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <thread>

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
std::string json_text(const Json& object);  ///< what that prints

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

/// The value of --timeout.
Duration parse_timeout(const std::string& value);

/// While it lives, standard error shows the label and the seconds that have passed, from the second
/// second on and if it is a terminal. Of several the newest shows. Other output erases it first.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);

  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// Adds a bar, at once. `done` is from 0 to 1.
  void show(double done);

  /// For work whose length is a guess, or unknown: a bar until `expected`, then the time reached.
  void show(Duration reached, Duration expected = {});

 private:
  void draw() const;

  std::string label_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<int> percent_;
  std::optional<Duration> reached_;
  std::jthread redrawer_;  // none unless on a terminal; last, as it uses the others
};

}  // namespace bqemu::cli
