// Declares flags under headings, and lays them out in a command's help.

#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/time.h"

namespace ballast::cli {

// CLI11's own conversion reads 010 as 8.
template <typename Number>
Number ParseNumber(const std::string& flag, const std::string& text) {
  Number number{};
  if constexpr (std::is_floating_point_v<Number>) {
    if (absl::SimpleAtod(text, &number) && std::isfinite(number)) return number;
    throw CLI::ValidationError(flag, absl::StrCat("\"", text, "\" is not a finite number"));
  } else {
    if (absl::SimpleAtoi(text, &number)) return number;
    throw CLI::ValidationError(flag, absl::StrCat("\"", text, "\" is not a whole number in range"));
  }
}

// Declares the options under one heading of a command's help.
class Group {
 public:
  Group(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  CLI::Option* Text(const std::string& flag, const std::string& form, std::string& target,
                    const std::string& help) {
    return Add(flag, form, help, [flag, &target](const std::string& text) {
      if (text.empty()) throw CLI::ValidationError(flag, "the value is empty");
      target = text;
    });
  }

  template <typename Type, typename Setter>
  CLI::Option* Number(const std::string& flag, const std::string& form, Setter set,
                      const std::string& help) {
    return Add(flag, form, help,
               [flag, set](const std::string& text) { set(ParseNumber<Type>(flag, text)); });
  }

  // Takes "0.1" or "10%".
  template <typename Setter>
  void Chance(const std::string& flag, Setter set, const std::string& help) {
    Add(flag, "P", help, [flag, set](std::string text) {
      const bool is_percent = text.ends_with('%');
      if (is_percent) text.pop_back();
      set(ParseNumber<double>(flag, text) / (is_percent ? 100 : 1));
    });
  }

  // Takes "90", "90s" or "1.5m".
  template <typename Setter>
  void Seconds(const std::string& flag, Setter set, const std::string& help) {
    Add(flag, "SECONDS", help, [flag, set](const std::string& text) {
      absl::Duration time;
      const bool has_unit = absl::ParseDuration(text, &time);
      set(has_unit ? absl::ToDoubleSeconds(time) : ParseNumber<double>(flag, text));
    });
  }

  template <typename Type, typename Setter>
  void Choice(const std::string& flag, const std::vector<std::pair<std::string, Type>>& choices,
              Setter set, const std::string& help) {
    const std::string form = absl::StrJoin(
        choices, "|", [](std::string* out, const auto& choice) { out->append(choice.first); });
    Add(flag, form, help, [=](const std::string& text) {
      for (const auto& choice : choices) {
        if (absl::EqualsIgnoreCase(choice.first, text)) return set(choice.second);
      }
      throw CLI::ValidationError(flag, absl::StrCat("\"", text, "\" is not one of ", form));
    });
  }

  void Flag(const std::string& flag, std::function<void()> set, const std::string& help) {
    command_.add_flag_callback(flag, std::move(set), help)->group(heading_);
  }

  void Repeated(const std::string& flag, const std::string& form,
                const std::function<void(std::string)>& add, const std::string& help) {
    command_.add_option(flag, CLI::callback_t(), help)
        ->type_name(form)
        ->group(heading_)
        ->take_all()
        ->each(add);
  }

  CLI::Option* Add(const std::string& flag, const std::string& form, const std::string& help,
                   const std::function<void(const std::string&)>& parse) {
    return command_.add_option_function<std::string>(flag, parse, help)
        ->type_name(form)
        ->group(heading_);
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

// Puts the headings in the order in which a user meets them, and what few need last.
class HelpLayout : public CLI::Formatter {
 public:
  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode mode) const override {
    if (app->get_parent() == nullptr) return Formatter::make_help(app, std::move(name), mode);
    constexpr std::array kOrder = {
        "Problem",           "Uncertainty",        "Goal", "Output", "Search", "Server", "Tables",
        "P6 and MS Project", "With --method paper"};
    std::vector<std::string> headings = app->get_groups();
    std::ranges::stable_sort(headings, {}, [&](const std::string& heading) {
      return std::ranges::find(kOrder, heading);
    });
    std::string help = make_description(app) + make_usage(app, name) + make_positionals(app);
    for (const std::string& heading : headings) {
      const std::vector<const CLI::Option*> flags = app->get_options([&](const CLI::Option* flag) {
        return flag->get_group() == heading && flag->nonpositional();
      });
      if (!flags.empty()) help += make_group(heading, /*is_positional=*/false, flags);
    }
    return absl::StrCat(help, "\n", make_footer(app));
  }

  // Only the form of the value.
  std::string make_option_opts(const CLI::Option* flag) const override {
    return flag->get_type_size() == 0 ? "" : " " + flag->get_type_name();
  }
};

}  // namespace ballast::cli
