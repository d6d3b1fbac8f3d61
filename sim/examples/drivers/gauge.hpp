#pragma once

#include <bqemu/hal.h>

#include <string>

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

/// A simulated gauge for the length of one test.
struct Gauge {
  explicit Gauge(const char* script) { check(bqemu_open(script)); }
  ~Gauge() { bqemu_close(); }

  void run(const std::string& statements) const { check(bqemu_run(statements.c_str())); }
  std::string warnings() const { return bqemu_warnings(); }

  static void check(bqemu_status status) {
    INFO(bqemu_error());
    REQUIRE(status == BQEMU_OK);
  }
};
