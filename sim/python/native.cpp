// bqemu._native: the library's calls for Python. Times are in nanoseconds.

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <string>
#include <tuple>
#include <vector>

#include "shared_bench.hpp"

namespace bqemu::python {
namespace {

namespace nb = nanobind;
using namespace nb::literals;

using Nanoseconds = std::int64_t;
using Lines = std::vector<std::string>;
using Readings = std::vector<std::tuple<std::string, std::string, std::optional<std::int64_t>>>;

constexpr std::size_t kMostReadings = 1'000'000;

template <typename Items>
Lines lines_of(const Items& items) {
  Lines lines;
  for (const auto& item : items) lines.push_back(to_string(item));
  return lines;
}

Script at_corner(const Script& script, const std::optional<std::string>& name) {
  if (!name) return script;
  for (const Corner corner : kCorners) {
    if (to_string(corner) == *name) return script.at_corner(corner);
  }
  throw InputError("a corner is typical, fast or slow, not " + quote(*name));
}

Duration duration(Nanoseconds time) {
  if (time >= 0 && Duration{time} <= kLongestRun) return Duration{time};
  throw InputError("a time is from 0s to " + to_string(kLongestRun));
}

// Without `statements`, the script's own.
Readings run(Simulation& simulation, const std::optional<std::string>& statements) {
  Readings readings;
  const auto keep = [&](const Reading& reading) {
    if (readings.size() == kMostReadings)
      throw InputError("a call returns at most 1000000 readings");
    readings.emplace_back(reading.name, reading.text, reading.value);
  };
  const ScriptResult result =
      statements ? simulation.run(*statements, "run", keep) : simulation.run(keep);
  if (result.passed()) return readings;
  std::string text;
  for (const std::string& line : lines_of(result.failures))
    text += (text.empty() ? "" : "\n") + line;
  throw BusError(text);
}

// These make a method of a function whose first parameter is that part of the bench.
template <typename Lambda, typename Result, typename... Arguments>
auto method(Lambda call, Result (Lambda::* /*type*/)(Simulation&, Arguments...) const) {
  return [call](SharedBench& bench, Arguments... arguments) {
    return bench.use_simulation([&](Simulation& open) { return call(open, arguments...); });
  };
}

template <typename Lambda, typename Result, typename... Arguments>
auto method(Lambda call, Result (Lambda::* /*type*/)(Microcontroller&, Arguments...) const) {
  return [call](SharedBench& bench, Arguments... arguments) {
    return bench.use([&](OpenBench& open) { return call(open.host, arguments...); });
  };
}

template <typename Lambda>
auto method(Lambda call) {
  return method(call, &Lambda::operator());
}

void define_for_the_test(nb::class_<SharedBench>& bench) {
  using Name = std::optional<std::string>;
  bench.def_static(
      "parse",
      [](std::string text, const Name& corner) {
        return new SharedBench(at_corner(Script::parse(std::move(text), "Bench"), corner));
      },
      "text"_a, "corner"_a.none());
  bench.def_static(
      "load",
      [](const std::filesystem::path& path, const Name& corner) {
        return new SharedBench(at_corner(Script::load(path), corner));
      },
      "path"_a, "corner"_a.none());
  bench.def("close", &SharedBench::close);
  bench.def("closed", &SharedBench::closed);

  bench.def("run", method([](Simulation& open, const Name& text) { return run(open, text); }),
            "statements"_a.none());
  bench.def("peek", method([](Simulation& open, const std::string& name) {
              return open.bench().peek(name);
            }));
  bench.def("record", method([](Simulation& open, const std::filesystem::path& wave) {
              open.record(wave, std::filesystem::path(wave).replace_extension(".gtkw"));
            }));
  bench.def("discard_flash", method([](Simulation& open) { open.discard_flash(); }));

  bench.def("transfers",
            method([](Simulation& open) { return lines_of(open.monitor().transfers()); }));
  bench.def("causes", [](SharedBench& self) { return lines_of(self.findings().causes); });
  bench.def("warnings", [](SharedBench& self) {
    Findings findings = self.findings();
    for (const Warning& warning : findings.bus_warnings)
      findings.warnings.push_back(to_string(warning));
    return findings.warnings;
  });
}

void define_pin_and_time(nb::class_<SharedBench>& bench) {
  using Host = Microcontroller;
  bench.def("drive", method([](Host& host, HostDrive drive) { host.bench().drive(drive); }));
  bench.def("read_pin", method([](Host& host) { return host.read_pin(); }));
  bench.def("wait_for_pin", method([](Host& host, bool high, Nanoseconds timeout) {
              return host.wait_for_pin(high, duration(timeout));
            }));
  bench.def("now", method([](Host& host) { return host.now().count(); }));
  bench.def("read_clock", method([](Host& host) { return host.read_clock().count(); }));
  bench.def("wait",
            method([](Host& host, Nanoseconds time) { host.bench().wait(duration(time)); }));
  bench.def("set_poll_time",
            method([](Host& host, Nanoseconds time) { host.set_poll_time(Duration{time}); }));
}

void define_interrupts(nb::class_<SharedBench>& bench) {
  using Host = Microcontroller;
  bench.def("set_latency",
            method([](Host& host, Nanoseconds time) { host.set_latency(Duration{time}); }));
  bench.def("on_edge", method([](Host& host, const std::function<void(bool)>& handler) {
              host.on_edge(handler);
            }),
            "handler"_a.none());
  bench.def("after",
            method([](Host& host, Nanoseconds delay, const std::function<void()>& handler) {
              return host.after(Duration{delay}, handler);
            }));
  bench.def("cancel", method([](Host& host, Host::Timer timer) { host.cancel(timer); }));
  bench.def("wait_for_interrupt", method([](Host& host, Nanoseconds timeout) {
              return host.wait_for_interrupt(duration(timeout));
            }));
}

void define_uart(nb::class_<SharedBench>& bench) {
  using Host = Microcontroller;
  bench.def("open_uart",
            method([](Host& host, std::int64_t baud, double stop_bits, int data_bits,
                      Parity parity) { host.open_uart({baud, stop_bits, data_bits, parity}); }));
  bench.def("close_uart", method([](Host& host) { host.close_uart(); }));
  bench.def("set_uart_break", method([](Host& host, bool on) { host.set_uart_break(on); }));
  bench.def("uart_received", method([](Host& host) { return host.uart().received(); }));

  // No Python object may be touched in use().
  bench.def("write_uart", [](SharedBench& self, const nb::bytes& data) {
    const std::string bytes(data.c_str(), data.size());
    self.use([&](OpenBench& open) { open.host.write_uart(bytes); });
  });
  bench.def("read_uart", [](SharedBench& self, std::size_t count, Nanoseconds timeout) {
    const std::string bytes =
        self.use([&](OpenBench& open) { return open.host.read_uart(count, duration(timeout)); });
    return nb::bytes(bytes.data(), bytes.size());
  });
}

void define_module(nb::module_& module) {
  // A bench that a failed test's traceback keeps alive until the end is no leak.
  nb::set_leak_warnings(false);
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  const nb::exception<BusError> check_failed(module, "CheckFailed", PyExc_AssertionError);
  input_error.attr("__module__") = "bqemu";
  check_failed.attr("__module__") = "bqemu";
  module.attr("CORNERS") = nb::tuple(nb::cast(lines_of(kCorners)));

  nb::enum_<HostDrive>(module, "Drive")
      .value("RELEASED", HostDrive::Released)
      .value("LOW", HostDrive::Low)
      .value("HIGH", HostDrive::High);
  nb::enum_<Parity>(module, "Parity")  // by pyserial's letters
      .value("N", Parity::None)
      .value("O", Parity::Odd)
      .value("E", Parity::Even)
      .value("M", Parity::Mark)
      .value("S", Parity::Space);

  nb::class_<SharedBench> bench(module, "Bench");
  define_for_the_test(bench);
  define_pin_and_time(bench);
  define_interrupts(bench);
  define_uart(bench);
}

}  // namespace
}  // namespace bqemu::python

NB_MODULE(_native, module) {
  bqemu::python::define_module(module);
}
