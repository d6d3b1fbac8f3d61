#pragma once

#include <bqemu/hal.h>

#include <string>

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

/// A simulated gauge for the length of one test, which runs once for each corner.
struct Gauge {
  explicit Gauge(const char* script) {
    const int corner = GENERATE(BQEMU_TYPICAL, BQEMU_FAST, BQEMU_SLOW);
    check(bqemu_open_at(script, corner));
  }
  ~Gauge() { bqemu_close(); }

  void run(const std::string& statements) const { check(bqemu_run(statements.c_str())); }
  std::string warnings() const { return bqemu_warnings(); }

  static void check(bqemu_status status) {
    INFO(bqemu_error());
    REQUIRE(status == BQEMU_OK);
  }
};
