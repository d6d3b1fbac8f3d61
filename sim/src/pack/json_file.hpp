#pragma once

#include <filesystem>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "bqemu/error.hpp"

namespace bqemu {

using Json = nlohmann::ordered_json;

/// A value in a JSON file that a person may have edited. Every error has its file and line.
class JsonValue {
 public:
  /// Refuses a larger file, deep nesting, and a name that stands twice in one object.
  static JsonValue load(const std::filesystem::path& path, std::size_t most_bytes);

  [[noreturn]] void fail(const std::string& cause) const;

  /// Gives the errors of `work` this value's place.
  void attempt(const std::function<void()>& work) const;

  const std::string& name() const { return name_; }

  /// Of an object. With `known`, any other name is an error.
  std::vector<JsonValue> members(const std::vector<std::string>& known = {}) const;
  std::optional<JsonValue> find(const std::string& name) const;
  JsonValue at(const std::string& name) const;

  std::vector<JsonValue> elements() const;
  std::string text() const;
  double number() const;

  /// Takes a text too, such as "0x60".
  std::int64_t integer(std::int64_t least, std::int64_t most) const;

 private:
  struct File;

  JsonValue(std::shared_ptr<const File> file, const Json& value, std::string name,
            std::string pointer);
  void require(bool is_right, std::string_view kind) const;

  std::shared_ptr<const File> file_;
  const Json* value_;
  std::string name_, pointer_;
};

}  // namespace bqemu
