#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace bqemu {

/// A file that appears whole or not at all: it is written beside its place and renamed by commit().
/// A device or pipe is written directly. Failures throw InputError.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view text);
  void commit();

  /// Where the contents are until commit(), for a library that opens files itself.
  const std::filesystem::path& draft() const { return draft_; }

 private:
  void flush();
  [[noreturn]] void fail() const;

  std::filesystem::path name_, target_, draft_;
  std::string buffer_;
  int descriptor_ = -1;
};

/// Whether two paths name one file, which need not exist yet.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace bqemu
