#pragma once

#include <cstddef>
#include <limits>
#include <string_view>

namespace bqemu::logs {

enum class Ending { kWhole, kDoubtful, kCut };

/// A file without a final line break was typed so, or stops in the middle of a cell. This tells
/// which, from the way the rows before it end.
class LastCell {
 public:
  void learn(std::string_view whole_cell);

  /// `above` is the cell in the same column of the row before.
  Ending judge(std::string_view cell, std::string_view above) const;

 private:
  bool breaks_pattern(std::string_view cell, std::string_view above) const;

  std::size_t rows_ = 0;
  std::size_t longest_ = 0;
  std::size_t shortest_ = std::numeric_limits<std::size_t>::max();
  std::size_t fewest_decimals_ = std::numeric_limits<std::size_t>::max();
};

}  // namespace bqemu::logs
