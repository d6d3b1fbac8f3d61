#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "bqemu/units.hpp"
#include "output.hpp"

namespace bqemu::cli {

/// The same facts as lines of text, and as JSON with the unit in the key.
class FactReport {  // NOLINT(bugprone-exception-escape): inside the JSON library's noexcept members
 public:
  void add(const std::string& name, const Json& value) {
    add(name, "", value, value.is_string() ? value.get<std::string>() : value.dump());
  }
  void add(const std::string& name, Voltage value) {
    add(name, "_v", value.volts(), to_string(value));
  }
  void add(const std::string& name, Temperature value) {
    add(name, "_c", value.celsius(), to_string(value));
  }
  void add(const std::string& name, Duration value) {
    add(name, "_s", to_seconds(value), to_string(value));
  }

  void print(bool as_json) const {
    if (as_json) return print_json(object_);
    for (const std::string& line : lines_) print_result(line);
  }

 private:
  void add(const std::string& name, const char* unit, const Json& value, const std::string& text) {
    object_[name + unit] = value;
    lines_.push_back(fmt::format("{:<19}{}", name, text));
  }

  Json object_;
  std::vector<std::string> lines_;
};

}  // namespace bqemu::cli
