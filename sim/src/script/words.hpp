#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace bqemu::script {

using Settings = std::map<std::string, std::string>;

/// One line of a script, taken word by word. `=`, `+-` and comparisons are words even without
/// spaces around them, and double quotes keep anything together. Every error is an InputError
/// without a location.
class Words {
 public:
  explicit Words(std::string_view line);

  /// The line without its comment.
  const std::string& text() const { return text_; }
  bool empty() const { return next_ == words_.size(); }

  /// `what` names the missing word in the error.
  std::string take(std::string_view what);

  /// A number and its unit, which may stand apart: "-20 mV", "1 h 30 min".
  /// It stops before a keyword such as "until".
  std::string take_quantity(std::string_view what);

  /// The next word, or nothing at the end.
  std::string peek() const;

  /// Takes the next word if it is this one, in any letter case.
  bool accept(std::string_view word);
  void expect(std::string_view word);

  /// Takes one of `choices`, and returns it as it is spelt there.
  std::string choose(std::string_view what, const std::vector<std::string>& choices);

  /// A `key=value` pair comes next.
  bool at_setting() const;

  /// Takes all such pairs. The values of `texts` are single words, and the others quantities.
  Settings take_settings(const std::vector<std::string>& keys,
                         const std::vector<std::string>& texts = {});

  void expect_end() const;

 private:
  std::string text_;
  std::vector<std::string> words_;
  std::size_t next_ = 0;
};

}  // namespace bqemu::script
