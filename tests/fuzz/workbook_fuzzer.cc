// Feeds arbitrary XML to the reader of workbooks. A change to an archive's own bytes would only
// fail its checksum, so the input holds the parts, divided by form feeds, and is packed here.

#include <zip.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"
#include "tests/fuzz/invariants.h"

namespace ballast {
namespace {

constexpr std::array kPaths = {"xl/_rels/workbook.xml.rels",
                               "xl/workbook.xml",
                               "xl/styles.xml",
                               "xl/strings.xml",
                               "xl/1.xml",
                               "xl/2.xml"};

std::string Packed(const std::vector<std::string>& parts) {
  zip_source_t* const buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_t* const archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  zip_source_keep(buffer);
  for (size_t k = 0; k < parts.size(); ++k) {
    zip_file_add(archive, kPaths[k],
                 zip_source_buffer(archive, parts[k].data(), parts[k].size(), 0), 0);
    zip_set_file_compression(archive, k, ZIP_CM_STORE, 0);
  }
  Require(zip_close(archive) == 0, "the parts can be packed");
  zip_stat_t packed;
  zip_source_stat(buffer, &packed);
  std::string bytes(packed.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_free(buffer);
  return bytes;
}

}  // namespace
}  // namespace ballast

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::vector<std::string> parts =
      absl::StrSplit(absl::string_view(reinterpret_cast<const char*>(data), size),
                     absl::MaxSplits('\f', ballast::kPaths.size() - 1));
  if (parts.size() < ballast::kPaths.size()) return -1;
  ballast::v1::ImportProblemRequest request;
  request.set_content(ballast::Packed(parts));
  if (size % 2 == 0) request.set_risks(request.content());
  ballast::ImportSoundly(request);
  return 0;
}
