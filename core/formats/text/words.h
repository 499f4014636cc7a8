// How the words in a file are compared.

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ballast {

// Without blanks at either end, no-break and zero-width spaces included.
std::string_view Trimmed(std::string_view text);

// With plain characters in place of full-width forms, odd spaces, and dashes that mean a minus.
std::string Narrowed(std::string_view text);

// The same in lower case, in any script. Names are compared so.
std::string Folded(std::string_view text);

// Only the ASCII letters, digits and "%" of that. Headers and keywords are compared so.
std::string Keyword(std::string_view text);

// Without zeros, and without the halves of characters that an XML reference can make.
std::string ValidText(std::string_view bytes);

// Whether `keyword` is in `list`, where each word stands between blanks.
bool IsOneOf(const std::string& keyword, const char* list);

// Whether `text` is all digits, and not empty.
bool IsDigits(std::string_view text);

// Whether the cell says in some way that there is nothing, as "-" does.
bool SaysNone(std::string_view cell);

// The same, or "NA", which MS Project writes for no date. For a duration it could mean "unknown".
bool SaysNotApplicable(std::string_view cell);

// Whether the cell says yes, or has the cross that means it.
bool SaysYes(std::string_view cell);

// The trimmed pieces of `text` between any of `separators`, without empty ones.
std::vector<std::string_view> SplitList(std::string_view text, std::string_view separators);

// `"a", "b" and "c"`, cut short if there are very many.
std::string QuotedList(const std::vector<std::string>& names);

// "predecessor", from "predecessor2".
inline std::string WithoutNumber(const std::string& keyword) {
  return keyword.substr(0, keyword.find_last_not_of("0123456789") + 1);
}

}  // namespace ballast
