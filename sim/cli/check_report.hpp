#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/capture.hpp"
#include "bqemu/script.hpp"
#include "commands.hpp"
#include "output.hpp"

namespace bqemu::cli {

/// Prints what the monitor makes of a recorded wire, as text or as JSON.
class CheckReport {
 public:
  struct Style {
    bool strict = false, trace = true, json = false;
  };

  /// `name` is the file, or whatever else the recording came from.
  CheckReport(std::string name, const Style& style);
  ~CheckReport();
  CheckReport(const CheckReport&) = delete;
  CheckReport& operator=(const CheckReport&) = delete;

  /// For CheckOptions::report.
  void add(const Transfer& transfer);

  /// The recording is compared with the RTL, whose set-up script had these failures and warnings.
  void set_compared(std::vector<Failure> failures, std::vector<std::string> warnings) {
    setup_failures_ = std::move(failures);
    setup_warnings_ = std::move(warnings);
  }

  /// An error has ended the recording early, so it cannot pass.
  void set_cut_short() { cut_short_ = true; }

  /// The warnings, the causes and the verdict. The JSON also gets the members of `more`, if any.
  ExitStatus finish(const CaptureCheck& check, const Json* more = nullptr);

 private:
  class TransferSpool;

  bool passed(const CaptureCheck& check) const;
  std::string_view verdict(const CaptureCheck& check) const;
  Json as_json(const CaptureCheck& check) const;
  void print_source(const CaptureCheck& check) const;
  void print_verdict(const CaptureCheck& check) const;

  std::string name_;
  Style style_;
  std::unique_ptr<TransferSpool> spool_;
  std::optional<std::vector<Failure>> setup_failures_;
  std::vector<std::string> setup_warnings_;
  bool cut_short_ = false;
};

}  // namespace bqemu::cli
