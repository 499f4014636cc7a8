#pragma once

#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <string_view>

namespace ballast {

// A table of numbers and plain names. A failure to write throws `std::ios::failure`.
class CsvFile {
 public:
  CsvFile(const std::filesystem::path& path, std::string_view header) {
    std::cerr << "Writing " << path.string() << '\n';
    file_.exceptions(std::ios::failbit | std::ios::badbit);
    file_.open(path);
    file_ << header << '\n';
  }

  template <typename First, typename... Rest>
  void AddRow(const First& first, const Rest&... rest) {
    Write(first);
    ((file_ << ',', Write(rest)), ...);
    file_ << std::endl;  // A long run can be looked at, or stopped, part way.
  }

 private:
  template <typename Value>
  void Write(const Value& value) {
    file_ << value;
  }

  void Write(const std::optional<double>& value) {
    if (value) file_ << *value;
  }

  std::ofstream file_;
};

}  // namespace ballast
