#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bqemu {

/// ASCII letters in lower case; other bytes as they are.
std::string lower(std::string_view text);

bool same_ignoring_case(std::string_view a, std::string_view b);

std::string_view trim(std::string_view text);

/// The parts of `text` between runs of white space.
std::vector<std::string> split_words(std::string_view text);

/// "a, b or c"
std::string list_choices(const std::vector<std::string>& choices);

/// What to say after a `word` that is none of `choices`: "use a, b or c", with "did you mean 'a'?"
/// before it if the word is a slip away from one.
std::string advise_choice(std::string_view word, const std::vector<std::string>& choices);

template <typename Items>
std::vector<std::string> names_of(const Items& items) {
  std::vector<std::string> names;
  names.reserve(std::size(items));
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

/// The `name` of every item, as list_choices() gives them.
template <typename Items>
std::string list_names(const Items& items) {
  return list_choices(names_of(items));
}

/// The item whose `name` matches in any letter case, or null.
template <typename Items>
auto find_named(const Items& items, std::string_view name) -> decltype(&*std::begin(items)) {
  for (const auto& item : items) {
    if (same_ignoring_case(item.name, name)) return &item;
  }
  return nullptr;
}

}  // namespace bqemu
