#pragma once

#include <string>
#include <utility>
#include <vector>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu::logs {

struct SuggestedFlag {
  std::string name;
  std::vector<std::string> values;  ///< The likeliest first. A switch has what it is for instead.
};

/// "give --time-unit h or min, or --time-column 2"
inline std::string advice_for(const std::vector<SuggestedFlag>& flags) {
  std::string text;
  for (const auto& [name, values] : flags) {
    if (values.empty()) continue;
    text += (text.empty() ? "give --" : ", or --") + name + " " + list_choices(values);
  }
  return text;
}

/// A refusal that a flag may settle. Whoever knows the line catches it and throws at().
struct FixableError : InputError {
  explicit FixableError(const std::string& problem, std::vector<SuggestedFlag> suggested = {})
      : InputError(problem), flags(std::move(suggested)) {}

  std::string with_advice() const {
    const std::string advice = advice_for(flags);
    return advice.empty() ? cause() : cause() + ": " + advice;
  }
  InputError at(const Location& place) const { return {place, with_advice()}; }

  std::vector<SuggestedFlag> flags;
};

}  // namespace bqemu::logs
