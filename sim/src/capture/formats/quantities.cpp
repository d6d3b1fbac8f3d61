#include "capture/formats/quantities.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "text/cells.hpp"
#include "text/text.hpp"

namespace bqemu::capture {

std::optional<long double> parse_decimal(std::string_view text) {
  std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
  std::ranges::replace(digits, ',', '.');
  long double value = 0;
  const char* last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<long double> nanoseconds_in(std::string_view unit) {
  struct TimeUnit {
    std::string_view symbol, word;
    long double nanoseconds;
  };
  constexpr std::array<TimeUnit, 9> kUnits{{{"s", "seconds", 1e9L},
                                            {"s", "second", 1e9L},
                                            {"ms", "milliseconds", 1e6L},
                                            {"us", "microseconds", 1e3L},
                                            {"\u00B5s", "usec", 1e3L},
                                            {"\u03BCs", "usec", 1e3L},
                                            {"ns", "nanoseconds", 1},
                                            {"ps", "picoseconds", 1e-3L},
                                            {"fs", "femtoseconds", 1e-6L}}};
  for (const auto& [symbol, word, nanoseconds] : kUnits) {
    if (same_ignoring_case(unit, symbol) || same_ignoring_case(unit, word)) return nanoseconds;
  }
  return std::nullopt;
}

std::optional<double> volts_in(std::string_view unit) {
  const std::string word = lower(unit);
  if (logs::is_listed(word, "v volt volts")) return 1;
  if (logs::is_listed(word, "mv millivolts")) return 1e-3;
  if (logs::is_listed(word, "uv \u00B5v \u03BCv")) return 1e-6;
  return std::nullopt;
}

std::optional<double> parse_sigrok_sample(std::string_view line) {
  const std::size_t colon = line.rfind(": ");
  if (colon == std::string_view::npos) return std::nullopt;
  const std::vector<std::string> words = split_words(line.substr(colon + 1));
  if (words.size() < 2) return std::nullopt;
  const std::optional<long double> number = parse_decimal(words[0]);
  const std::optional<double> unit = volts_in(words[1]);
  if (!number || !unit) return std::nullopt;
  return static_cast<double>(*number) * *unit;
}

}  // namespace bqemu::capture
