#pragma once

#include <cstddef>
#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/error.hpp"

namespace bqemu {

/// Opens, decodes and streams a user's text file. UTF-8, UTF-16 and Windows-1252 all come out as
/// UTF-8. A missing file, a folder, binary data and an over-long line throw InputError.
class LineReader {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{1} << 20;  ///< in bytes

  explicit LineReader(const std::filesystem::path& path);
  /// Reads `contents` as if it were the file `name`.
  LineReader(std::string name, std::string contents);

  /// The next line without its LF, CRLF or CR, valid until the next call.
  std::optional<std::string_view> next();

  /// From now on, bytes that are not text are left out of their line instead of refused.
  void tolerate_odd_bytes() { tolerant_ = true; }
  /// The error that the line last returned would otherwise have given.
  const std::optional<InputError>& odd_bytes() const { return odd_bytes_; }

  /// False if the file ends within the line last returned.
  bool line_ended() const { return line_ended_; }

  /// The line last returned; line 0 before the first.
  Location where() const { return where_; }
  /// where().line, without copying the file's name.
  std::size_t line() const { return where_.line; }

 private:
  enum class Encoding { kUndecided, kBytes, kUtf16Little, kUtf16Big };

  bool read_more();
  void choose_encoding();
  void decode_utf16();
  std::string_view checked(std::string_view line, bool plain);

  Location where_;
  std::unique_ptr<std::istream> input_;
  Encoding encoding_ = Encoding::kUndecided;
  std::string undecoded_;
  std::string text_;
  std::size_t line_start_ = 0;  // in text_
  bool after_cr_ = false;
  bool line_ended_ = true;
  bool tolerant_ = false;
  std::optional<InputError> odd_bytes_;
  std::string recoded_line_;
};

}  // namespace bqemu
