#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

using Rate = CyclerStep::Rate;
using StepKind = CyclerStep::Kind;

Action parse_cell(Words& words, Context& context) {
  const std::string chemistry = words.choose("a chemistry", Cell::chemistries());
  Cell cell(chemistry, parse_capacity_mah(words.take_quantity("the capacity")));
  for (const auto& [key, value] : words.take_settings(Cell::keys(), {"ocv"})) {
    if (key == "ocv") {
      context.other_inputs.push_back(context.beside_script(value));
      context.read_file([&] { cell.set("ocv", context.other_inputs.back().string()); });
    } else {
      cell.set(key, value);
    }
  }
  if (cell.divider && std::ranges::count(context.type().inputs, "sb") == 0) {
    throw InputError(fmt::format("the {} has no SB pin for a divider", context.type().name));
  }
  context.rsense();
  context.has_cell = true;
  return on_each_pack([cell](Pack& pack) { pack.set_cell(cell); });
}

// "250mA", "2W", "0.5C" or "C/20"
Rate take_rate(Words& words) {
  const std::string text = words.take_quantity("a current, a C rate or a power");
  const std::string small = lower(text);
  Rate rate;
  if (small.starts_with("c/")) {
    rate = {1 / parse_decimal(trim(text.substr(2))), Rate::Unit::C};
  } else if (small.ends_with('c')) {
    rate = {parse_decimal(trim(text.substr(0, text.size() - 1))), Rate::Unit::C};
  } else if (small.ends_with('w')) {
    rate = {parse_watts(text), Rate::Unit::Watts};
  } else if (small.find('a') != std::string::npos) {
    rate = {parse_current(text).amperes, Rate::Unit::Amperes};
  } else {
    throw InputError(quote(text) + " is not a rate such as 250mA, 0.5C or 2W");
  }
  if (text.starts_with('-') || !std::isfinite(rate.value)) {
    throw InputError(quote(text) +
                     " is not a rate: the step's name gives the direction, so it has no sign");
  }
  return rate;
}

double take_volts(Words& words) {
  return parse_voltage(words.take_quantity("a voltage")).volts();
}

void take_limit(Words& words, CyclerStep& step) {
  const bool by_time = words.choose("an end", {"for", "until"}) == "for";
  if (by_time ? step.time.has_value() : step.until_volts || step.until_rate) {
    throw InputError("a step has one 'for' and one 'until' at most");
  }
  if (by_time) {
    step.time = parse_duration(words.take_quantity("a duration"));
  } else if (step.kind == StepKind::Rest) {
    throw InputError("a rest lasts for a time: write 'rest for 1h'");
  } else if (step.kind == StepKind::Hold) {
    step.until_rate = take_rate(words);
  } else {
    step.until_volts = take_volts(words);
  }
}

CyclerStep take_step(StepKind kind, Words& words, const Context& context) {
  CyclerStep step{.kind = kind, .name = words.text()};
  if (kind != StepKind::Rest) {
    context.rsense();
    words.expect("at");
    if (kind == StepKind::Hold) {
      step.hold_volts = take_volts(words);
    } else {
      step.rate = take_rate(words);
    }
  }
  if (!words.empty()) take_limit(words, step);
  if (words.accept("or")) take_limit(words, step);
  step.check();
  if (step.needs_cell()) context.require_cell("this step");
  return step;
}

template <StepKind kKind>
Action parse_step(Words& words, Context& context) {
  const CyclerStep step = take_step(kKind, words, context);
  const bool by_time_alone = !step.until_volts && !step.until_rate;
  return {[step](Session& session) {
            const auto stops = std::make_shared<std::vector<std::string>>();
            const std::span<Pack* const> packs = session.bench().selected_packs();
            for (Pack* pack : packs) {
              pack->start(step, [stops](const std::string& reason) { stops->push_back(reason); });
            }
            for (Pack* pack : packs) pack->finish_steps();
            for (const std::string& reason : *stops)
              session.check(false, "the step's end", "a stop: " + reason);
          },
          by_time_alone ? to_seconds(*step.time) : 0};
}

Action parse_start(Words& words, Context& context) {
  const std::string name = words.choose("a step", {"discharge", "charge", "hold", "rest"});
  const StepKind kind = name == "discharge" ? StepKind::Discharge
                        : name == "charge"  ? StepKind::Charge
                        : name == "hold"    ? StepKind::Hold
                                            : StepKind::Rest;
  return on_each_pack([step = take_step(kind, words, context)](Pack& pack) { pack.start(step); });
}

constexpr std::array<StatementKind, 6> kCellStatements{{
    {"cell", also_on_a_board<parse_cell>, "A cell, which every load then charges or drains",
     "liion 1800mAh soc=80%"},
    {"discharge", also_on_a_board<parse_step<StepKind::Discharge>>,
     "A step, by current, C rate or power", "at 0.5C until 3V\nat 2W for 1h or until 3V"},
    {"charge", also_on_a_board<parse_step<StepKind::Charge>>, "The same the other way",
     "at 900mA until 4.2V"},
    {"hold", also_on_a_board<parse_step<StepKind::Hold>>, "A step at constant voltage",
     "at 4.2V until 50mA"},
    {"rest", also_on_a_board<parse_step<StepKind::Rest>>, "A step without current", "for 10min"},
    {"start", also_on_a_board<parse_start>, "Queues a step, and goes on at once",
     "discharge at 1A for 1h"},
}};

}  // namespace

std::span<const StatementKind> cell_statements() {
  return kCellStatements;
}

}  // namespace bqemu::script
