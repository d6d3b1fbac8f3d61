#include "output.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "bqemu/output_file.hpp"

namespace bqemu::cli {

void print_result(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
}

void print_json(const Json& object) {
  print_result(object.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_note(const std::string& line) {
  fmt::print(stderr, "{}\n", line);
}

void print_error(const std::exception& error) {
  const auto* input = dynamic_cast<const InputError*>(&error);
  if (input != nullptr && !input->where().file.empty()) {
    print_note(fmt::format("{}: error: {}", to_string(input->where()), input->cause()));
  } else {
    print_note(fmt::format("bqemu: error: {}", error.what()));
  }
}

void check_outputs(const std::vector<std::filesystem::path>& outputs,
                   const std::vector<std::filesystem::path>& inputs) {
  std::vector<std::filesystem::path> taken = inputs;
  for (const std::filesystem::path& output : outputs) {
    if (output.empty() || output.parent_path() == "/dev") continue;
    for (const std::filesystem::path& other : taken) {
      if (other.empty() || !same_file(output, other)) continue;
      throw InputError({output.string()},
                       "this output would overwrite another file of the command");
    }
    taken.push_back(output);
  }
}

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (percent_ >= 0) std::fputs("\r\x1B[K", stderr);
}

void ProgressBar::show(double done) {
  constexpr int kWidth = 40;
  const int percent = static_cast<int>(done * 100);
  if (!on_terminal_ || percent == percent_) return;
  percent_ = percent;
  const std::string filled(static_cast<std::size_t>(percent * kWidth / 100), '#');
  fmt::print(stderr, "\r{} [{:<{}}] {:3}%", label_, filled, kWidth, percent);
}

}  // namespace bqemu::cli
