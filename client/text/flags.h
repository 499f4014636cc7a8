#pragma once

#include <span>
#include <string>

#include "ballast/v1/finding.pb.h"
#include "core/findings/phrase.h"

namespace ballast {

// The command's way to ask for these: `--estimates FILE, --cv C`. Empty if there are none.
std::string FlagsFor(std::span<const Cure> cures);

// `text`, and then those flags in brackets.
std::string WithFlags(const std::string& text, std::span<const Cure> cures);
std::string WithFlags(const v1::Finding& finding);

}  // namespace ballast
