#include "script/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu::script {

namespace {

constexpr std::array<std::string_view, 8> kOperators{
    "+-", "\u00B1", "<=", ">=", "!=", "=", "<", ">"};

std::size_t operator_length(std::string_view text) {
  const auto found = std::ranges::find_if(
      kOperators, [&](std::string_view known) { return text.starts_with(known); });
  return found == kOperators.end() ? 0 : found->size();
}

// A value after "=" may be a file's name, which only "=" and "+-" end.
std::size_t word_length(std::string_view text, bool is_value) {
  const auto starts_operator = [&](std::string_view rest) {
    return operator_length(rest) > 0 && !(is_value && (rest[0] == '<' || rest[0] == '>'));
  };
  if (starts_operator(text)) return operator_length(text);
  constexpr std::string_view kEnds = " \t#";
  std::size_t length = 1;
  while (length < text.size() && kEnds.find(text[length]) == std::string_view::npos &&
         !starts_operator(text.substr(length))) {
    ++length;
  }
  return length;
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_keyword(const std::string& word) {
  return same_ignoring_case(word, "until") || same_ignoring_case(word, "for") ||
         same_ignoring_case(word, "or");
}

}  // namespace

Words::Words(std::string_view line) {
  std::string_view rest = trim(line);
  while (!rest.empty() && !rest.starts_with('#')) {
    std::size_t length = 0;
    if (rest.starts_with('"')) {
      length = rest.find('"', 1) + 1;
      if (length == 0) throw InputError("a quote is never closed");
      words_.emplace_back(rest.substr(1, length - 2));
    } else {
      length = word_length(rest, !words_.empty() && words_.back() == "=");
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

std::string Words::take_quantity(std::string_view what) {
  std::string quantity = take(what);
  while (!empty() && !at_setting() && !is_keyword(peek()) && !quantity.empty() &&
         !words_[next_].empty() && operator_length(words_[next_]) == 0 &&
         is_digit(quantity.back()) != is_digit(words_[next_].front())) {
    quantity += " " + words_[next_++];
  }
  return quantity;
}

std::string Words::peek() const {
  return empty() ? "" : words_[next_];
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

Settings Words::take_settings(const std::vector<std::string>& keys,
                              const std::vector<std::string>& texts) {
  Settings settings;
  while (at_setting()) {
    const std::string key = choose("a key here", keys);
    expect("=");
    const bool is_text = std::ranges::count(texts, key) != 0;
    if (!settings.emplace(key, is_text ? take("the value") : take_quantity("the value")).second) {
      throw InputError(quote(key) + " is given twice");
    }
  }
  return settings;
}

void Words::expect_end() const {
  if (!empty()) throw InputError(fmt::format("unexpected {}", quote(words_[next_])));
}

}  // namespace bqemu::script
