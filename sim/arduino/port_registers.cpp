// Many libraries keep `volatile uint8_t*` pointers to a port, and poll through them. To see each
// access, the registers are a mapping of an empty file. An access raises SIGBUS; the handler grows
// the file, fills in the registers and lets that one instruction run. At the SIGTRAP that follows,
// what it wrote goes to the port and the file is emptied again. SIGSEGV is left to test frameworks.

#include <avr/io.h>

#ifdef BQEMU_HAS_PORT_REGISTERS

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <utility>

#include "ports.hpp"

namespace bqemu::arduino {
namespace {

enum PortRegister { kInput, kMode, kOutput, kRegistersInPort };

// SREG stands where the input register of one more port would.
constexpr std::size_t kStatusOffset = std::size_t{kPorts} * kRegistersInPort;
constexpr std::size_t kRegisterBytes = kStatusOffset + 1;
constexpr greg_t kTrapFlag = 0x100;

int backing_file = -1;
volatile std::uint8_t* registers = nullptr;
std::optional<std::uint8_t> port_in_use;
struct sigaction earlier_on_bus_error, earlier_on_trap;

void require(bool succeeded) {
  if (succeeded) return;
  std::perror("bqemu: cannot map the Arduino's port registers");
  std::abort();
}

volatile std::uint8_t* registers_of(std::uint8_t port) {
  return registers + std::size_t{port} * kRegistersInPort;
}

greg_t& flags_of(void* context) {
  return static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_EFL];
}

void pass_on(int signal, const struct sigaction& earlier) {
  sigaction(signal, &earlier, nullptr);
  std::raise(signal);
}

// Time passes only while the file is empty, as a handler may then make an access of its own.
void before_access(int signal, siginfo_t* info, void* context) {
  const std::uintptr_t offset =
      reinterpret_cast<std::uintptr_t>(info->si_addr) - reinterpret_cast<std::uintptr_t>(registers);
  if (offset >= kRegisterBytes) return pass_on(signal, earlier_on_bus_error);
  const auto port = static_cast<std::uint8_t>(offset / kRegistersInPort);
  std::uint8_t input = 0;
  if (offset == kStatusOffset) {
    input = interrupts_enabled() ? _BV(SREG_I) : 0;
  } else if (offset % kRegistersInPort == kInput) {
    spend_cycles(kPortReadCycles);
    input = read_port(port, 0xFF);
  }
  require(ftruncate(backing_file, kRegisterBytes) == 0);
  registers_of(port)[kInput] = input;
  if (port < kPorts) {
    registers_of(port)[kMode] = port_state(port).mode;
    registers_of(port)[kOutput] = port_state(port).output;
  }
  port_in_use = port;
  flags_of(context) |= kTrapFlag;
}

void after_access(int signal, siginfo_t* /*info*/, void* context) {
  if (!port_in_use) return pass_on(signal, earlier_on_trap);
  const std::uint8_t port = *std::exchange(port_in_use, std::nullopt);
  flags_of(context) &= ~kTrapFlag;
  const std::uint8_t input = registers_of(port)[kInput];
  const Port is{registers_of(port)[kMode], registers_of(port)[kOutput]};
  require(ftruncate(backing_file, 0) == 0);
  if (port == kPorts) return set_interrupts_enabled((input & _BV(SREG_I)) != 0);
  const Port was = port_state(port);
  const auto changed = static_cast<std::uint8_t>((was.mode ^ is.mode) | (was.output ^ is.output));
  if (changed == 0) return;
  spend_cycles(kPortWriteCycles);
  write_port(port, is, changed);
}

void handle(int signal, void (*handler)(int, siginfo_t*, void*), struct sigaction& earlier) {
  struct sigaction action{};
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO | SA_NODEFER;
  require(sigaction(signal, &action, &earlier) == 0);
}

void map_registers() {
  backing_file = memfd_create("bqemu-ports", MFD_CLOEXEC);
  void* mapping =
      mmap(nullptr, kRegisterBytes, PROT_READ | PROT_WRITE, MAP_SHARED, backing_file, 0);
  require(mapping != MAP_FAILED);
  registers = static_cast<std::uint8_t*>(mapping);
  handle(SIGBUS, before_access, earlier_on_bus_error);
  handle(SIGTRAP, after_access, earlier_on_trap);
}

}  // namespace
}  // namespace bqemu::arduino

volatile uint8_t* portInputRegister(uint8_t port) {
  using namespace bqemu::arduino;
  if (registers == nullptr) map_registers();
  return registers_of(port < kPorts ? port : 0);
}

volatile uint8_t* bqemu_arduino_status_register() {
  return portInputRegister(0) + bqemu::arduino::kStatusOffset;
}

#endif
