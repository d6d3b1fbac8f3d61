#include <fmt/format.h>

#include <array>

#include "bqemu/error.hpp"
#include "bqemu/host.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr HostTiming breaking_once(HostTiming timing) {
  timing.breaks_once = true;
  return timing;
}

constexpr HostTiming push_pull(HostTiming timing, Duration listen_from) {
  timing.drives_high = true;
  timing.listen_from = listen_from;
  return timing;
}

constexpr HostTiming looking_every(Duration period, HostTiming timing) {
  timing.presence_period = period;
  return timing;
}

// clang-format off
constexpr std::array<HostProfile, 8> kHdq{{
    //                          break     recovery  one      zero      cycle  sample
    {"nominal",                 {200us,    50us,     40us,    120us,    200us, 65us}},
    {"fast",                    {190us,    40us,     32us,    100us,    190us, 55us}},
    {"slow",                    {1000us,   500us,    50us,    145us,    250us, 75us}},
    {"omap",      breaking_once({193us,    63us,     1300ns,  101us,    253us, 68us})},
    {"omap-short",breaking_once({193us,    63us,     1us,     86us,     253us, 68us})},
    {"uart",                    {937500ns, 208300ns, 34700ns, 121500ns, 191us, 60800ns}},
    {"openmoko",      push_pull({250us,    60us,     50us,    120us,    210us, 65us}, 0us)},
    {"arduino",       push_pull({250us,    50us,     45us,    125us,    255us, 65us}, 390us)},
}};

constexpr std::array<HostProfile, 8> kSdq{{
    //              reset   recovery one     zero     cycle sample presence
    {"nominal",    {500us,  500us,   6us,    62us,    70us, 13us,  70us}},
    {"fast",       {480us,  300us,   1us,    60us,    61us, 2us,   61us}},
    {"slow",       {950us,  960us,   15us,   119us,   120us, 15us, 74us}},
    {"linux",      {500us,  480us,   6us,    60us,    70us, 15us,  70us}},
    {"arduino",    {480us,  480us,   10us,   65us,    70us, 13us,  70us}},
    {"ds2480b",    {512us,  584us,   8us,    55500ns, 60us, 22us,  72us}},
    {"uart", looking_every(104us,
                   {521us,  521us,   8700ns, 78us,    87us, 13us,  52us})},
    {"buspirate",  {491us,  490us,   6us,    52us,    70us, 13us,  70us}},
}};
// clang-format on

}  // namespace

std::span<const HostProfile> host_profiles(Bus bus) {
  return bus == Bus::Hdq ? std::span<const HostProfile>(kHdq) : kSdq;
}

const HostTiming& host_timing(Bus bus, std::string_view profile) {
  const std::span<const HostProfile> profiles = host_profiles(bus);
  if (const HostProfile* found = find_named(profiles, profile)) return found->timing;
  throw InputError(fmt::format("unknown {} host profile {}: {}", to_string(bus), quote(profile),
                               advise_choice(profile, names_of(profiles))));
}

}  // namespace bqemu
