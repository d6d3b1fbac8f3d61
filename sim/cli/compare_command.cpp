#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "commands.hpp"
#include "interrupt.hpp"
#include "monitor_report.hpp"
#include "output.hpp"
#include "port_flags.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

struct CompareArguments {
  PortFlags port;
  std::vector<std::string> only;
  bool json = false;
};

void print_comparison(const Comparison& check) {
  const std::string head = fmt::format("{:<9}{:<30}", to_string(check.verdict), check.id);
  if (check.verdict == Verdict::Skipped) return print_result(head + check.part);
  if (check.verdict == Verdict::Same) return print_result(head + check.question + " " + check.part);
  print_result(fmt::format("{}{}\n           the part: {}\n           the RTL:  {}", head,
                           check.question, check.part, check.rtl));
}

Json checks_json(const std::vector<Comparison>& checks) {
  Json list = Json::array();
  for (const Comparison& check : checks) {
    const bool skipped = check.verdict == Verdict::Skipped;
    list.push_back({{"id", check.id},
                    {"part", skipped ? Json() : Json(check.part)},
                    {"rtl", check.rtl},
                    {"verdict", to_string(check.verdict)},
                    {"question", check.question}});
    if (skipped) list.back()["reason"] = check.part;
  }
  return list;
}

ExitStatus run_compare(const CompareArguments& arguments) {
  const ChipType& type = chip_type(arguments.port.chip);
  const std::vector<std::string> ids = question_ids(type);
  for (const std::string& id : arguments.only) {
    if (std::ranges::count(ids, id) != 0) continue;
    throw InputError(fmt::format("--only: the {} has no question {}: {}", type.name, quote(id),
                                 advise_choice(id, ids)));
  }
  const OpenPort port(arguments.port, type);
  const Part part = port.pick_part();
  if (arguments.port.allow_writes) port.back_up({part});
  if (!arguments.json) {
    print_result(fmt::format("bqemu {}: a {} against the RTL; docs/chips/{}.md has each name",
                             BQEMU_VERSION, type.name, type.name));
  }

  catch_interrupts();  // dying within a question would leave its write in the part
  ProgressBar bar("Asking");
  const std::size_t questions = (arguments.only.empty() ? ids : arguments.only).size();
  const auto report = [&, asked = 0.0](const Comparison& check) mutable {
    if (!arguments.json) print_comparison(check);
    bar.show(++asked / static_cast<double>(questions));
    throw_if_interrupted();
  };
  const std::vector<Comparison> checks =
      compare_part(part, {arguments.port.allow_writes, report, arguments.only});
  const auto count = [&](Verdict verdict) {
    return std::ranges::count(checks, verdict, &Comparison::verdict);
  };
  const bool agree = count(Verdict::Differs) == 0;
  if (arguments.json) {
    print_json({{"version", BQEMU_VERSION},
                {"chip", type.name},
                {"passed", agree},
                {"checks", checks_json(checks)}});
  } else {
    const bool could_ask_more = !arguments.port.allow_writes && count(Verdict::Skipped) > 0;
    print_result(fmt::format("{}: {} same, {} different, {} skipped{}",
                             verdict_word(agree, count(Verdict::Same) > 0), count(Verdict::Same),
                             count(Verdict::Differs), count(Verdict::Skipped),
                             could_ask_more ? "; --allow-writes asks those too" : ""));
  }
  return agree ? kPassed : kFailed;
}

}  // namespace

Handler compare_command(CLI::App& command) {
  const auto arguments = std::make_shared<CompareArguments>();
  arguments->port.add_with_part_to(command);
  arguments->port.add_write_flags(
      command, "Also ask what needs a write; each is undone, and a dump is saved first");
  command.add_option("--only", arguments->only, "Ask only these questions")
      ->type_name("NAME,...")
      ->delimiter(',');
  command.add_flag("--json", arguments->json, "Print one JSON object");
  return [arguments] { return run_compare(*arguments); };
}

}  // namespace bqemu::cli
