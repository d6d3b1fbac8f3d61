#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "script/program.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

// These shape the program, so the parser takes them itself.
constexpr std::array<StatementKind, 3> kStructure{{
    {"chip", nullptr, "Comes first: one line for each pack", "bq2019 rsense=20mOhm"},
    {"repeat", nullptr, "Starts a loop", "10"},
    {"end", nullptr, "Ends a loop", ""},
}};

struct Line {
  Location where;
  Words words;
};

class Parser {
 public:
  explicit Parser(std::vector<ChipLine> chips) : started_(!chips.empty()) {
    context_.chips = std::move(chips);
    context_.follows_a_script = started_;
  }

  Script::Program parse(LineReader& lines) {
    while (const auto text = lines.next()) {
      at(lines.where(), [&] {
        if (lines.line() > Script::kMostLines) {
          throw InputError(fmt::format("a script has at most {} lines", Script::kMostLines));
        }
        take({lines.where(), Words(*text)});
      });
    }
    const std::string name = lines.where().file;
    if (context_.chips.empty()) {
      throw InputError({name, 1}, "no 'chip' statement: start with one, such as 'chip bq2019'");
    }
    for (ChipLine& chip : context_.chips) {
      if (chip.config.rsense) continue;
      const auto given = std::ranges::find_if(
          context_.chips, [](const ChipLine& other) { return other.config.rsense.has_value(); });
      if (given != context_.chips.end()) chip.config.rsense = given->config.rsense;
    }
    if (blocks_.size() > 1) throw InputError(blocks_.back().where, "this 'repeat' has no 'end'");
    return {name,
            std::move(context_.chips),
            std::move(blocks_.front().body),
            std::move(context_.warnings),
            seconds_,
            std::move(context_.logs),
            std::move(context_.other_inputs),
            std::move(context_.outputs)};
  }

 private:
  // Gives errors that do not know their place this one.
  template <typename Work>
  void at(const Location& where, Work work) {
    context_.where = where;
    try {
      work();
    } catch (const InputError& error) {
      if (!error.where().file.empty()) throw;
      throw InputError(where, error.cause());
    }
  }

  void take(Line line) {
    if (line.words.empty()) return;
    if (line.words.accept("chip")) {
      if (started_) throw InputError("'chip' must come before any statement but 'host' and 'set'");
      parse_chip(line.words, context_);
      for (Line& early : std::exchange(before_chip_, {})) {
        at(early.where, [&] { parse_statement(early); });
      }
      return;
    }
    Words ahead = line.words;
    started_ = started_ || !(ahead.accept("host") || ahead.accept("set"));
    if (!started_ && context_.chips.empty()) {
      before_chip_.push_back(std::move(line));  // their meaning depends on the chip
    } else {
      parse_statement(line);
    }
  }

  void parse_statement(Line& line) {
    Words& words = line.words;
    const std::string name = lower(words.take("a statement"));
    const StatementKind* kind = find_named(statement_kinds(), name);
    if (kind == nullptr) {
      throw InputError(fmt::format("unknown statement {}: {}", quote(name),
                                   advise_choice(name, names_of(statement_kinds()))));
    }
    if (context_.chips.empty())
      throw InputError(quote(name) + " needs a 'chip' statement before it");

    if (kind->parse != nullptr) {
      Action action = kind->parse(words, context_);
      count(action.seconds);
      blocks_.back().body.push_back({line.where, words.text(), std::move(action)});
    } else if (name == "repeat") {
      open_loop(line.where, parse_integer(words.take("a count"), 0, Script::kMostSteps));
    } else {
      close_loop();
    }
    words.expect_end();
  }

  void open_loop(const Location& where, std::int64_t repeats) {
    if (blocks_.size() > Script::kDeepestNesting) {
      throw InputError(fmt::format("loops nest at most {} deep", Script::kDeepestNesting));
    }
    blocks_.push_back({where, "", {}, repeats});
  }

  void close_loop() {
    if (blocks_.size() == 1) throw InputError("this 'end' has no 'repeat'");
    Step loop = std::move(blocks_.back());
    blocks_.pop_back();
    if (loop.repeats > 0 && !loop.body.empty()) blocks_.back().body.push_back(std::move(loop));
  }

  void count(double seconds) {
    double times = 1;
    for (const Step& block : blocks_) times *= static_cast<double>(block.repeats);
    steps_ += times;
    seconds_ += times * seconds;
    if (seconds_ > to_seconds(kLongestRun) + 3600) {  // the hour is for the last transfers
      throw InputError("the script is too long: a run lasts at most " + to_string(kLongestRun));
    }
    if (steps_ > Script::kMostSteps) {
      throw InputError(
          fmt::format("the script is too long: with its loops it may run at most {} "
                      "statements",
                      Script::kMostSteps));
    }
  }

  Context context_;
  std::vector<Line> before_chip_;
  std::vector<Step> blocks_{Step{.repeats = 1}};  // the script, then each open loop
  bool started_;
  double steps_ = 0, seconds_ = 0;
};

}  // namespace

const std::vector<StatementKind>& statement_kinds() {
  static const std::vector<StatementKind> kinds = [] {
    std::vector<StatementKind> all(kStructure.begin(), kStructure.end());
    for (const auto group :
         {battery_statements(), cell_statements(), pack_statements(), bench_statements(),
          transfer_statements(), wire_statements(), fault_statements()}) {
      all.insert(all.end(), group.begin(), group.end());
    }
    return all;
  }();
  return kinds;
}

Script::Program parse_program(LineReader& lines, std::vector<ChipLine> chips) {
  return Parser(std::move(chips)).parse(lines);
}

}  // namespace bqemu::script
