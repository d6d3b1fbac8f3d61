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

/// "PROBLEM: give --time-unit h or min, or --time-column 2"
inline std::string with_advice(const std::string& problem,
                               const std::vector<SuggestedFlag>& flags) {
  std::string advice;
  for (const auto& [name, values] : flags) {
    if (values.empty()) continue;
    advice += (advice.empty() ? ": give --" : ", or --") + name + " " + list_choices(values);
  }
  return problem + advice;
}

/// A refusal that a flag may settle. Whoever knows the line catches it and adds the advice.
struct FixableError : InputError {
  explicit FixableError(const std::string& problem, std::vector<SuggestedFlag> suggested = {})
      : InputError(problem), flags(std::move(suggested)) {}

  std::vector<SuggestedFlag> flags;
};

}  // namespace bqemu::logs
