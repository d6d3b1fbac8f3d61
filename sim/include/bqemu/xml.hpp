#pragma once

#include <string>
#include <string_view>

namespace bqemu {

/// Makes any bytes safe as XML text or as an attribute's value. What XML cannot hold, such as
/// control characters and broken UTF-8, becomes U+FFFD.
std::string escape_xml(std::string_view text);

}  // namespace bqemu
