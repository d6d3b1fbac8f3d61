#pragma once

#include <unistd.h>
#include <verilated_cov.h>

#include <string>

namespace bqemu {

/// Each model's counts go to a file of their own, in the working folder.
inline void save_coverage(VerilatedContext& context) {
  static int serial = 0;
  const std::string name = std::to_string(getpid()) + "-" + std::to_string(serial++) + ".dat";
  context.coveragep()->write(name.c_str());
}

}  // namespace bqemu
