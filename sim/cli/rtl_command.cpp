#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <fstream>

#include "chip_names.hpp"
#include "commands.hpp"
#include "output.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

std::filesystem::path find_rtl_folder() {
  const std::filesystem::path home = std::filesystem::canonical("/proc/self/exe").parent_path();
  const std::filesystem::path installed = (home / BQEMU_INSTALLED_DATA / "rtl").lexically_normal();
  for (const std::filesystem::path& folder : {home / "bqemu-rtl", installed}) {
    if (is_directory(folder)) return canonical(folder);
  }
  throw InputError(
      fmt::format("the RTL is not in {}: run bqemu from its build folder or its package, or by a "
                  "link to it",
                  installed.string()));
}

std::filesystem::path find_file_list(const std::filesystem::path& rtl, const std::string& name) {
  std::vector<std::string> names;
  for (const std::filesystem::path& folder : {rtl, rtl.parent_path() / "fpga"}) {
    if (!is_directory(folder)) continue;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      const std::filesystem::path& file = entry.path();
      if (file.extension() != ".f") continue;
      if (same_ignoring_case(file.stem().string(), name)) return file;
      names.push_back(file.stem());
    }
  }
  std::ranges::sort(names);
  throw InputError(fmt::format("no RTL is named {}: {}", quote(name), advise_choice(name, names)));
}

ExitStatus list_rtl_files(const std::vector<std::string>& names) {
  const std::filesystem::path rtl = find_rtl_folder();
  std::vector<std::string> files;
  for (const std::string& name : names) {
    const std::filesystem::path list = find_file_list(rtl, name);
    std::ifstream lines(list);
    if (!lines) throw InputError({list.string()}, "cannot be read");
    for (std::string line; std::getline(lines, line);) {
      const std::string_view entry = trim(line);
      if (entry.empty() || entry.starts_with("//")) continue;
      const std::string file = rtl.parent_path() / entry;
      if (std::ranges::find(files, file) == files.end()) files.push_back(file);
    }
  }
  for (const std::string& file : files) print_result(file);
  return kPassed;
}

}  // namespace

Handler rtl_command(CLI::App& command) {
  const auto names = std::make_shared<std::vector<std::string>>();
  command
      .add_option("CHIP", *names,
                  chip_names() +
                      "; parts (each chip with its own clock and checker); checkers; board (the "
                      "board logic) or sdc (its timing constraints)")
      ->required();
  return [names] { return list_rtl_files(*names); };
}

}  // namespace bqemu::cli
