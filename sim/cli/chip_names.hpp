#pragma once

#include <string>
#include <string_view>

#include "bqemu/chip.hpp"

namespace bqemu::cli {

/// Every chip, for a help text: "a, b or c".
inline std::string chip_names(std::string_view conjunction = "or") {
  std::string text;
  for (const ChipType* type : chip_types()) {
    if (!text.empty())
      text += type == chip_types().back() ? " " + std::string(conjunction) + " " : ", ";
    text += type->name;
  }
  return text;
}

}  // namespace bqemu::cli
