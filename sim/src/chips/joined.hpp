#pragma once

#include <initializer_list>
#include <vector>

namespace bqemu {

template <typename Item>
std::vector<Item> joined(std::initializer_list<std::vector<Item>> groups) {
  std::vector<Item> all;
  for (const std::vector<Item>& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

}  // namespace bqemu
