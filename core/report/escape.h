// Keeps users' text as text, wherever it is shown. All input is UTF-8.

#pragma once

#include <string>
#include <string_view>

namespace ballast {

// One line that is safe on a terminal. Line breaks and tabs become spaces. Other control
// characters, those that reorder text, and bytes that are not UTF-8 become U+FFFD.
std::string Printable(std::string_view text);

// Printable text that is safe in an HTML element or a quoted attribute.
std::string EscapeHtml(std::string_view text);

// A quoted CSV cell of printable text. An apostrophe goes before anything that a spreadsheet could
// take for a formula, even one that splits the line at another separator.
std::string CsvCell(std::string_view text);

}  // namespace ballast
