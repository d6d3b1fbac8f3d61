#include "script/words.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "support/text.hpp"

namespace bqemu::script {

Words::Words(std::string_view line) {
  std::string_view rest = trim(line);
  while (!rest.empty() && !rest.starts_with('#')) {
    std::size_t length = 0;
    if (rest.starts_with('"')) {
      length = rest.find('"', 1) + 1;
      if (length == 0) throw InputError("a quote is never closed");
      words_.emplace_back(rest.substr(1, length - 2));
    } else {
      length = rest.starts_with('=')    ? 1
               : rest.starts_with("+-") ? 2
                                        : std::min(rest.find_first_of(" \t=#"), rest.size());
      length = std::min(length, rest.substr(0, length).find("+-", 1));
      words_.emplace_back(rest.substr(0, length));
    }
    rest = trim(rest.substr(length));
  }
  line = trim(line);
  text_ = trim(line.substr(0, line.size() - rest.size()));
}

std::string Words::take(std::string_view what) {
  if (empty()) throw InputError(fmt::format("{} is missing after {}", what, quote(text_)));
  return words_[next_++];
}

bool Words::accept(std::string_view word) {
  if (empty() || !same_ignoring_case(words_[next_], word)) return false;
  ++next_;
  return true;
}

void Words::expect(std::string_view word) {
  if (accept(word)) return;
  throw InputError(fmt::format("expected {}, not {}", quote(word), quote(take(quote(word)))));
}

std::string Words::choose(std::string_view what, const std::vector<std::string>& choices) {
  for (const std::string& choice : choices) {
    if (accept(choice)) return choice;
  }
  const std::string word = take(fmt::format("{} ({})", what, list_choices(choices)));
  throw InputError(
      fmt::format("{} is not {}: {}", quote(word), what, advise_choice(word, choices)));
}

bool Words::at_setting() const {
  return next_ + 1 < words_.size() && words_[next_ + 1] == "=";
}

void Words::expect_end() const {
  if (!empty()) throw InputError(fmt::format("unexpected {}", quote(words_[next_])));
}

}  // namespace bqemu::script
