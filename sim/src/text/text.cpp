#include "text/text.hpp"

#include <algorithm>

namespace bqemu {
namespace {

constexpr std::string_view kSpace = " \t\r\n\f\v";

char lower_letter(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

// Letters added, dropped, replaced or swapped with a neighbour.
std::size_t slips_between(std::string_view a, std::string_view b) {
  std::vector slips(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& here = slips[i][j] = std::max(i, j);
      if (i == 0 || j == 0) continue;
      here = std::min({slips[i - 1][j] + 1, slips[i][j - 1] + 1,
                       slips[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        here = std::min(here, slips[i - 2][j - 2] + 1);
      }
    }
  }
  return slips.back().back();
}

// A word spelt out in full, as "temperature" for "temp", or cut short, counts as two slips.
std::vector<std::string> nearest_choices(std::string_view word,
                                         const std::vector<std::string>& choices) {
  constexpr std::size_t kShortestWord = 3, kLongestWord = 40, kLongEnoughForTwoSlips = 5;
  if (word.size() < kShortestWord - 1 || word.size() > kLongestWord) return {};
  const std::string typed = lower(word);
  std::vector<std::string> one_slip, two_slips;
  for (const std::string& choice : choices) {
    const std::string known = lower(choice);
    if (known.size() < kShortestWord) continue;
    const std::size_t slips = slips_between(typed, known);
    if (slips <= 1) {
      one_slip.push_back("'" + choice + "'");
    } else if ((slips == 2 && typed.size() >= kLongEnoughForTwoSlips) || typed.starts_with(known) ||
               known.starts_with(typed)) {
      two_slips.push_back("'" + choice + "'");
    }
  }
  return one_slip.empty() ? two_slips : one_slip;
}

}  // namespace

std::string lower(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower_letter);
  return result;
}

bool same_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower_letter, lower_letter);
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    words.emplace_back(text.substr(0, text.find_first_of(kSpace)));
  }
  return words;
}

std::string list_choices(const std::vector<std::string>& choices) {
  std::string list;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (i > 0) list += i + 1 == choices.size() ? " or " : ", ";
    list += choices[i];
  }
  return list;
}

std::string advise_choice(std::string_view word, const std::vector<std::string>& choices) {
  const std::vector<std::string> near = nearest_choices(word, choices);
  const std::string lead = near.empty() ? "use " : "did you mean " + list_choices(near) + "? Use ";
  return lead + list_choices(choices);
}

}  // namespace bqemu
