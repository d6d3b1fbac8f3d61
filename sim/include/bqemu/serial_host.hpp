#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "bqemu/error.hpp"
#include "bqemu/host.hpp"

namespace bqemu {

/// The adapter or its wiring has failed, whatever the chip did.
class LinkError : public BusError {
 public:
  using BusError::BusError;
};

/// With 8 data bits and no parity.
struct SerialFormat {
  int baud = 115200;
  int stop_bits = 1;

  bool operator==(const SerialFormat&) const = default;
};

/// The PC's end of a serial port.
class SerialLink {
 public:
  virtual ~SerialLink() = default;

  virtual std::string name() const = 0;

  /// A new format applies at once, also to bytes that have not left yet.
  virtual void write(std::string_view bytes, const SerialFormat& format) = 0;

  /// What has arrived, as soon as there is any. It may be empty before `timeout` has passed.
  virtual std::string read(Duration timeout) = 0;

  virtual Duration now() const = 0;
};

/// Opens and locks a serial device. Throws InputError with the cause, which calls it a `what`.
std::unique_ptr<SerialLink> open_serial_link(const std::filesystem::path& device,
                                             const std::string& what = "adapter");

struct SerialHostOptions {
  /// A transfer's first attempts wait less, so that a lost byte costs little.
  Duration timeout = std::chrono::seconds{2};

  /// Hears why, before a transfer is repeated. It may throw to end the attempts.
  std::function<void(const BusError&)> on_retry{};
};

/// An HdqHost or an SdqHost behind a UART whose TX and RX are both tied to the wire. It checks the
/// echo of all that it sends, and tries the wiring now: a fault there throws LinkError. Its timing
/// is the `uart` profile's, and low() is not for it. The link must outlive it.
std::unique_ptr<Host> make_serial_host(Bus bus, SerialLink& link,
                                       const SerialHostOptions& options = {});

}  // namespace bqemu
