#include "log/fixable_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "text/text.hpp"

namespace bqemu::logs {
namespace {

// These keep a refusal quick, however long the log.
constexpr std::size_t kLinesSearched = 1'000'000;
constexpr std::size_t kLinesTriedWithOtherValues = 30'000;
constexpr int kMostTrials = 64;

class Adviser {
 public:
  Adviser(const LogOptions& options, const Trial& trial) : options_(options), trial_(trial) {}

  // Settles one doubt after another, and goes back to a value when a later doubt blames it.
  void search(const Doubt& first) {
    steps_.push_back({first});
    for (int trials = 0; trials < kMostTrials && steps_.back().has_remedy(); ++trials) {
      const std::optional<Doubt> doubt = read(steps_, first.where().line + kLinesSearched);
      if (!doubt) return;
      const auto blamed = std::ranges::find(steps_, doubt->blamed_flag, &Step::flag);
      if (blamed == steps_.end()) {
        steps_.push_back({*doubt});
      } else {
        ++blamed->chosen;
        steps_.erase(blamed + 1, steps_.end());
      }
    }
  }

  std::string message() const {
    std::string text;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const Doubt& doubt = steps_[i].doubt;
      if (i > 0) text += fmt::format("\n  also, line {}: ", doubt.where().line);
      const std::string advice = steps_[i].has_remedy() ? advice_for(working(i)) : doubt.otherwise;
      text += doubt.cause() + (advice.empty() ? "" : ": " + advice);
    }
    return text;
  }

 private:
  struct Step {
    Doubt doubt;
    std::size_t chosen = 0;

    bool has_remedy() const { return chosen < doubt.remedies.size(); }
    std::string flag() const { return doubt.remedies[chosen].flag; }
  };

  // What stops the reading with these remedies. A plain error is a doubt that has none.
  std::optional<Doubt> read(const std::vector<Step>& steps, std::size_t last_line) const {
    LogOptions options = options_;
    for (const Step& step : steps) {
      if (!step.has_remedy()) continue;
      set_log_option(options, step.flag(), step.doubt.remedies[step.chosen].value);
    }
    try {
      trial_(options, last_line);
    } catch (const Doubt& doubt) {
      return doubt;
    } catch (const InputError& error) {
      return Doubt(error.cause(), {}).at(error.where());
    }
    return std::nullopt;
  }

  // The chosen remedy of a step, and those after it that get as far.
  Remedies working(std::size_t index) const {
    std::size_t last_line = 0;
    for (const Step& step : steps_) last_line = std::max(last_line, step.doubt.where().line);
    std::vector<Step> steps = steps_;
    Step& varied = steps[index];
    Remedies found{varied.doubt.remedies[varied.chosen]};
    for (++varied.chosen; varied.has_remedy(); ++varied.chosen) {
      Remedy remedy = varied.doubt.remedies[varied.chosen];
      const std::optional<Doubt> doubt = read(steps, last_line + kLinesTriedWithOtherValues);
      if (doubt && (steps_.back().has_remedy() || doubt->cause() != steps_.back().doubt.cause())) {
        const bool needs_own_unit =
            remedy.flag.ends_with("-column") && doubt->blamed_flag.ends_with("-unit");
        if (!needs_own_unit) continue;
        remedy.note +=
            fmt::format("{}(with --{})", remedy.note.empty() ? "" : " ", doubt->blamed_flag);
      }
      found.push_back(std::move(remedy));
    }
    return found;
  }

  const LogOptions& options_;
  const Trial& trial_;
  std::vector<Step> steps_;  // only the last can be without a remedy
};

}  // namespace

Remedies remedies_for(const std::string& flag, const std::vector<std::string>& values) {
  Remedies remedies;
  for (const std::string& value : values) remedies.push_back({flag, value});
  return remedies;
}

std::string advice_for(const Remedies& remedies) {
  std::string text;
  std::string_view last_verb;
  for (auto remedy = remedies.begin(); remedy != remedies.end();) {
    const std::string_view verb = remedy->value == "no" ? "leave out " : "give ";
    const std::string& flag = remedy->flag;
    std::vector<std::string> values;
    for (; remedy != remedies.end() && remedy->flag == flag; ++remedy) {
      const bool is_switch = remedy->value == "yes" || remedy->value == "no";
      values.emplace_back(trim((is_switch ? "" : remedy->value) + " " + remedy->note));
    }
    text += text.empty() ? "" : ", or ";
    text += std::exchange(last_verb, verb) == verb ? "" : verb;
    text += trim(fmt::format("--{} {}", flag, list_choices(values)));
  }
  return text;
}

Doubt::Doubt(const std::string& problem, Remedies likeliest_first)
    : InputError(problem),
      remedies(std::move(likeliest_first)),
      blamed_flag(remedies.empty() ? "" : remedies.front().flag) {}

Doubt Doubt::at(const Location& place, const std::string& lead) const {
  Doubt placed = *this;
  static_cast<InputError&>(placed) = InputError(place, lead + cause());
  return placed;
}

InputError advise(const Doubt& first, const LogOptions& options, const Trial& trial) {
  Adviser adviser(options, trial);
  adviser.search(first);
  return {first.where(), adviser.message()};
}

}  // namespace bqemu::logs
