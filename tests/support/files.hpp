#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace bqemu::test {

/// A new folder that goes, with its contents, when the object does.
class ScratchDir {
 public:
  ScratchDir();
  ~ScratchDir();
  ScratchDir(const ScratchDir&) = delete;
  ScratchDir& operator=(const ScratchDir&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  std::filesystem::path write(std::string_view name, std::string_view contents) const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& path);

/// A file of this repository.
std::filesystem::path source_file(std::string_view relative);

/// Has CTest report the test as skipped, unless it fails. The test should then return.
void skip(std::string_view reason);

/// A public data file under $BQEMU_DATA. When it is absent the test is skipped, and should return.
std::optional<std::filesystem::path> data_file(std::string_view relative);

/// The seed for random tests, printed on first use: $BQEMU_SEED, or a fixed default.
unsigned random_seed();

}  // namespace bqemu::test
