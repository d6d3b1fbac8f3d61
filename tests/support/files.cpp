#include "support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

namespace bqemu::test {

namespace fs = std::filesystem;

ScratchDir::ScratchDir() {
  std::string name = fs::temp_directory_path() / "bqemu-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  path_ = name;
}

ScratchDir::~ScratchDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path ScratchDir::write(std::string_view name, std::string_view contents) const {
  std::ofstream(path_ / name, std::ios::binary) << contents;
  return path_ / name;
}

std::string read_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

fs::path source_file(std::string_view relative) {
  return fs::path(BQEMU_SOURCE_DIR) / relative;
}

void skip(std::string_view reason) {
  std::cout << "Skipped: " << reason << '\n';
  // CTest takes this line for a skip whatever the exit status is, so it waits for that status.
  on_exit(
      [](int status, void* /*unused*/) {
        if (status == 0) std::cout << "Nothing failed, but the test was skipped" << std::endl;
      },
      nullptr);
}

std::optional<fs::path> data_file(std::string_view relative) {
  const char* folder = std::getenv("BQEMU_DATA");
  const fs::path path = (folder != nullptr ? folder : source_file("../shared/data")) / relative;
  if (fs::exists(path)) return path;
  skip(path.string() + " is absent; BQEMU_DATA names its folder");
  return std::nullopt;
}

unsigned random_seed() {
  static const unsigned seed = [] {
    const char* text = std::getenv("BQEMU_SEED");
    const auto value = static_cast<unsigned>(text != nullptr ? std::stoul(text) : 2019);
    std::cout << "BQEMU_SEED=" << value << '\n';
    return value;
  }();
  return seed;
}

}  // namespace bqemu::test
