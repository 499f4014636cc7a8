#pragma once

#include <string>
#include <string_view>

namespace ballast {

// The likely slip in `text`, on which a JSON parser has given up after `bytes_read`. The end of the
// text counts as a byte. `is_outside` says that no object or list was open.
std::string ExplainJsonSyntax(std::string_view text, size_t bytes_read, bool is_outside);

}  // namespace ballast
