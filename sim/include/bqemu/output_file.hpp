#pragma once

#include <exception>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bqemu {

/// A file that appears whole or not at all: it is written beside its place and renamed by commit().
/// A device or pipe is written directly. Failures throw InputError, and after one commit() does.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view text);

  /// Replaces bytes that are already written. In a pipe they stay as they were.
  void overwrite(std::size_t offset, std::string_view text);
  void commit();

  /// Where the contents are until commit(), for a library that opens files itself.
  const std::filesystem::path& draft() const;

 private:
  void flush();
  void name_draft() const;
  [[noreturn]] void fail() const;

  std::filesystem::path name_, target_, draft_;
  std::string buffer_;
  int descriptor_ = -1;
  mutable bool nameless_ = false;  // so that not even a killed process leaves the draft behind
  mutable int error_ = 0;
};

/// A file that we read, and may write back while an editor or another process changes it too.
class SharedFile {
 public:
  /// Notes what it holds now.
  explicit SharedFile(std::filesystem::path path);

  /// Has `write` replace it. If it has changed meanwhile it stays, and this and later contents go
  /// to a new file beside it, such as part.conflict-1.hex. A warning that says so is returned.
  std::optional<std::string> save(const std::function<void(const std::filesystem::path&)>& write);

 private:
  std::filesystem::path path_;
  std::optional<std::size_t> contents_;  // a hash; unset while there is no file
};

/// Keeps one failure from costing the outputs that come after it.
class DeferredErrors {
 public:
  template <typename Step>
  void attempt(Step step) {
    try {
      step();
    } catch (const std::exception& error) {
      keep(error);
    }
  }

  bool any() const { return first_ != nullptr; }

  /// Throws a lone error as it was, and several as one InputError with a line for each.
  void rethrow() const;

 private:
  void keep(const std::exception& error);

  std::exception_ptr first_;
  std::vector<std::string> texts_;
};

/// A file to write, and how to know an earlier one of its kind.
struct Output {
  std::filesystem::path path;
  std::string_view mark{};    ///< is in its first line; empty if any file may be replaced
  std::string_view ending{};  ///< a name that ends so will do too

  static Output view(const std::filesystem::path& path) { return {path, "[", ".gtkw"}; }
  static Output pack(const std::filesystem::path& path) { return {path, "{", ".json"}; }
};

/// Where the view of a long recording has its overview: run.overview.gtkw for run.gtkw.
std::filesystem::path overview_of(std::filesystem::path view);

/// Throws InputError if an output would replace an input, another output, any script, or a file of
/// another kind, as it would after `--junit *.bq`. A view brings its overview. Empty paths pass.
void check_outputs(const std::vector<Output>& outputs,
                   const std::vector<std::filesystem::path>& inputs);

/// Absolute, and without symbolic links. The file need not exist yet.
std::filesystem::path resolved_path(const std::filesystem::path& path);

/// Whether two paths name one file, which need not exist yet.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace bqemu
