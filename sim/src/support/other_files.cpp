// What keeps an output from replacing a file that is not ours to replace.

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>
#include <sstream>

#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"
#include "support/descriptor.hpp"

namespace bqemu {
namespace {

namespace fs = std::filesystem;

// Unset for anything but a regular file, as reading a device or a pipe has effects.
std::optional<std::string> start_of(const fs::path& path, std::size_t most) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) return std::nullopt;
  std::string text(std::min<std::uintmax_t>(size, most), '\0');
  std::ifstream(path, std::ios::binary).read(text.data(), std::ssize(text));
  return text;
}

std::optional<std::size_t> hash_of(const fs::path& path) {
  constexpr std::size_t kLargestShared = std::size_t{32} << 20;  // twice the largest SPI flash
  const std::optional<std::string> text = start_of(path, kLargestShared);
  return text ? std::optional(std::hash<std::string>{}(*text)) : std::nullopt;
}

// Makes a look and a write one step for other bqemu processes, and needs no lock file.
Descriptor lock_folder(const fs::path& path) {
  Descriptor folder(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  // Not for ever: we may be running under `flock FOLDER`.
  for (int tries = 0; tries < 1000 && flock(folder.get(), LOCK_EX | LOCK_NB) != 0; ++tries) {
    if (errno != EWOULDBLOCK) break;
    usleep(2000);
  }
  return folder;
}

fs::path free_name_beside(const fs::path& path) {
  std::error_code ignored;
  for (int number = 1;; ++number) {
    fs::path name = path;
    name.replace_extension(fmt::format("conflict-{}{}", number, path.extension().string()));
    if (!fs::exists(fs::symlink_status(name, ignored))) return name;
  }
}

std::string in_lower_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

// Whatever its name, a script has `chip` before any statement but `host` and `set`.
bool opens_as_script(std::string text) {
  // Without these a byte-order mark and UTF-16 make no difference.
  std::erase_if(text, [](unsigned char c) { return c == 0 || c >= 0x80; });
  std::ranges::replace(text, '\r', '\n');
  std::istringstream lines(in_lower_case(text));
  for (std::string line; std::getline(lines, line);) {
    std::string word;
    std::istringstream(line.substr(0, line.find('#'))) >> word;
    if (!word.empty() && word != "host" && word != "set") return word == "chip";
  }
  return false;
}

void check_kind(const Output& output) {
  const std::optional<std::string> text = start_of(output.path, 1 << 16);
  if (!text) return;
  const std::string ending = in_lower_case(resolved_path(output.path).extension().string());
  if (ending == ".bq" || opens_as_script(*text)) {
    throw InputError({output.path.string()}, "this output would overwrite a script");
  }
  // No log or capture is as short as one line.
  const std::size_t line_end = text->find_first_of("\r\n");
  if (text->find_first_not_of("\r\n", line_end) == std::string::npos) return;
  if (text->find(output.mark) < line_end || output.mark.empty()) return;
  if (!ending.empty() && ending == output.ending) return;
  throw InputError({output.path.string()},
                   "this output would overwrite a file that bqemu did not write for this purpose: "
                   "remove it, or choose another name");
}

}  // namespace

SharedFile::SharedFile(fs::path path) : path_(std::move(path)), contents_(hash_of(path_)) {}

std::optional<std::string> SharedFile::save(const std::function<void(const fs::path&)>& write) {
  const Descriptor lock = lock_folder(resolved_path(path_).parent_path());
  const std::optional<std::size_t> found = hash_of(path_);
  const bool conflict = found && found != contents_;
  const fs::path before = path_, place = conflict ? free_name_beside(path_) : path_;
  write(place);
  *this = SharedFile(place);
  if (!conflict) return std::nullopt;
  return fmt::format(
      "{}: warning: both the chip and someone else have changed this flash; the file stays as it "
      "is, and the chip's flash is in {}",
      before.string(), place.string());
}

fs::path overview_of(fs::path view) {
  return view.replace_extension(".overview.gtkw");
}

void check_outputs(const std::vector<Output>& outputs, const std::vector<fs::path>& inputs) {
  std::vector<fs::path> taken = inputs;
  const auto claim = [&](const Output& output) {
    for (const fs::path& other : taken) {
      if (other.empty() || !same_file(output.path, other)) continue;
      throw InputError({output.path.string()}, "this output would overwrite another file in use");
    }
    check_kind(output);
    taken.push_back(output.path);
  };
  for (const Output& output : outputs) {
    std::error_code ignored;
    const bool device =
        output.path.parent_path() == "/dev" && !fs::is_regular_file(output.path, ignored);
    if (output.path.empty() || device) continue;
    claim(output);
    if (output.ending == Output::view({}).ending) claim(Output::view(overview_of(output.path)));
  }
}

}  // namespace bqemu
