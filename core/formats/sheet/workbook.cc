#include "core/formats/sheet/workbook.h"

#include <zip.h>

#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "core/base/utf8.h"
#include "core/formats/sheet/cell_format.h"
#include "core/formats/sheet/table_cells.h"

namespace ballast::tables {
namespace {

constexpr int64_t kMostInflatedBytes = 256 << 20;
constexpr int64_t kMostWorkbookTags = 30'000'000;
constexpr int kMostSheets = 1'000;
constexpr int kSerialOf1904 = 1'462;

// Some programs give every name a prefix for its namespace.
bool IsNamed(std::string_view name, std::string_view local) {
  return name.substr(name.find(':') + 1) == local;
}

std::vector<pugi::xml_node> ChildrenOf(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> children;
  for (const pugi::xml_node child : parent) {
    if (IsNamed(child.name(), name)) children.push_back(child);
  }
  return children;
}

pugi::xml_node ChildOf(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return IsNamed(child.name(), name); });
}

// Of a string, which may be in runs of several fonts. "_x000D_" stands for the character 0D.
std::string TextIn(pugi::xml_node string) {
  std::string text = ChildOf(string, "t").text().get();
  for (const pugi::xml_node run : ChildrenOf(string, "r")) text += ChildOf(run, "t").text().get();
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    unsigned code = 0;
    if (rest.starts_with("_x00") && rest.size() > 6 && rest[6] == '_' &&
        std::from_chars(&rest[4], &rest[6], code, 16).ptr == &rest[6] && code < 0x80) {
      if (code != 0 && code != '\r') plain += static_cast<char>(code);
      rest.remove_prefix(7);
    } else {
      plain += TakeCharacter(rest).bytes;
    }
  }
  return plain;
}

// The column of a reference such as "AB12", from 0.
int ColumnOf(std::string_view reference) {
  int column = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (absl::ascii_isupper(letter)) column = 26 * column + (letter - 'A' + 1);
  }
  return column - 1;
}

int RowOf(std::string_view reference) {
  int row = 0;
  std::from_chars(std::ranges::find_if(reference, absl::ascii_isdigit), reference.end(), row);
  return row;
}

class WorkbookReader {
 public:
  explicit WorkbookReader(zip_t& archive) : archive_(archive) {}

  absl::StatusOr<std::vector<Sheet>> Read() && {
    BALLAST_ASSIGN_OR_RETURN(const pugi::xml_document relations,
                             Part("xl/_rels/workbook.xml.rels"));
    std::map<std::string_view, std::string> paths;  // Of the worksheets, by id.
    for (const pugi::xml_node relation : relations.document_element()) {
      const std::string_view type = relation.attribute("Type").value();
      const std::string target = relation.attribute("Target").value();
      const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      if (type.ends_with("/worksheet")) paths[relation.attribute("Id").value()] = path;
      if (type.ends_with("/sharedStrings")) BALLAST_RETURN_IF_ERROR(ReadStrings(path));
      if (type.ends_with("/styles")) BALLAST_RETURN_IF_ERROR(ReadStyles(path));
    }
    BALLAST_ASSIGN_OR_RETURN(const pugi::xml_document book, Part("xl/workbook.xml"));
    const pugi::xml_node root = book.document_element();
    first_day_ = ChildOf(root, "workbookPr").attribute("date1904").as_bool() ? kSerialOf1904 : 0;
    std::vector<Sheet> sheets;
    for (const pugi::xml_node entry : ChildOf(root, "sheets")) {
      const auto path = paths.find(
          entry.find_attribute([](pugi::xml_attribute a) { return IsNamed(a.name(), "id"); })
              .value());
      if (path == paths.end()) continue;  // A chart.
      BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(sheets) + 1, kMostSheets, "sheets"));
      const std::string_view state = entry.attribute("state").as_string("visible");
      Sheet& sheet = sheets.emplace_back(Sheet{.name = ValidText(entry.attribute("name").value()),
                                               .is_hidden = state != "visible"});
      BALLAST_RETURN_IF_ERROR(
          At("sheet " + Quoted(sheet.name), ReadRows(path->second, sheet.rows)));
    }
    return sheets;
  }

 private:
  struct Style {
    CellFormat format;
    int indent = 0;
  };

  // The size that an archive states may be false, so the bytes are counted as they come.
  absl::StatusOr<pugi::xml_document> Part(const std::string& path) {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen(&archive_, path.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (file == nullptr)
      return BadInput("its part ", Quoted(path), " cannot be read: ", zip_strerror(&archive_));
    std::string xml;
    std::array<char, 1 << 16> buffer;
    while (const int64_t size = zip_fread(file.get(), buffer.data(), buffer.size())) {
      if (size < 0)
        return BadInput("its part ", Quoted(path), " is damaged: ", zip_file_strerror(file.get()));
      tags_ += std::count(buffer.data(), buffer.data() + size, '<');
      if ((inflated_ += size) > kMostInflatedBytes || tags_ > kMostWorkbookTags) {
        return BadInput("unpacked, the workbook passes the limit of ", kMostInflatedBytes >> 20,
                        " MiB or ", kMostWorkbookTags, " tags");
      }
      xml.append(buffer.data(), size);
    }
    pugi::xml_document document;
    const pugi::xml_parse_result parsed = document.load_buffer(
        xml.data(), xml.size(),
        pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata);
    if (!parsed) return BadInput("its part ", Quoted(path), " is damaged: ", parsed.description());
    return document;
  }

  absl::Status ReadStrings(const std::string& path) {
    BALLAST_ASSIGN_OR_RETURN(const pugi::xml_document part, Part(path));
    for (const pugi::xml_node string : ChildrenOf(part.document_element(), "si"))
      strings_.push_back(TextIn(string));
    return absl::OkStatus();
  }

  absl::Status ReadStyles(const std::string& path) {
    BALLAST_ASSIGN_OR_RETURN(const pugi::xml_document part, Part(path));
    std::map<int, CellFormat> formats;
    for (const pugi::xml_node format : ChildOf(part.document_element(), "numFmts")) {
      const int id = format.attribute("numFmtId").as_int();
      formats.try_emplace(id, id, format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style :
         ChildrenOf(ChildOf(part.document_element(), "cellXfs"), "xf")) {
      const int id = style.attribute("numFmtId").as_int();
      // A step of indent is as wide as three blanks.
      const int steps =
          std::clamp(ChildOf(style, "alignment").attribute("indent").as_int(), 0, 250);
      styles_.push_back({formats.try_emplace(id, id, "").first->second, 3 * steps});
    }
    return absl::OkStatus();
  }

  absl::Status ReadRows(const std::string& path, std::vector<Row>& rows) {
    BALLAST_ASSIGN_OR_RETURN(const pugi::xml_document part, Part(path));
    int number = 0;
    int width = 0;
    for (const pugi::xml_node stated :
         ChildrenOf(ChildOf(part.document_element(), "sheetData"), "row")) {
      number = std::max(number + 1, std::min(stated.attribute("r").as_int(), 1 << 30));
      Row row{.number = number};
      int column = -1;
      for (const pugi::xml_node cell : ChildrenOf(stated, "c")) {
        column = std::max(column + 1, ColumnOf(cell.attribute("r").value()));
        const size_t index = cell.attribute("s").as_uint();
        const Style& style = index < styles_.size() ? styles_[index] : plain_;
        const std::string text = ValidText(TextOf(cell, style.format));
        const absl::Status added = budget_.Add(
            column, text, style.indent + static_cast<int>(text.find_first_not_of(' ')), row);
        if (!added.ok())
          return At(Phrase::Of(InRow(number), "row ", number, ", column ", column + 1), added);
      }
      if (row.cells.empty()) continue;
      width = std::max(width, row.cells.back().column + 1);
      rows.push_back(std::move(row));
    }
    for (Row& row : rows) row.width = width;
    for (const pugi::xml_node merged : ChildOf(part.document_element(), "mergeCells")) {
      BALLAST_RETURN_IF_ERROR(FillDown(merged.attribute("ref").value(), rows));
    }
    return absl::OkStatus();
  }

  // Only the top cell of a `range` such as "A2:A5" has its text. A header's rows have no numbers.
  absl::Status FillDown(std::string_view range, std::vector<Row>& rows) {
    const int column = ColumnOf(range.substr(0, range.find(':')));
    auto row = std::ranges::lower_bound(rows, RowOf(range), {}, &Row::number);
    if (row == rows.end() || row->number != RowOf(range)) return absl::OkStatus();
    const Row::Cell top = row->At(column);
    const int last = RowOf(range.substr(range.find(':') + 1));
    while (++row != rows.end() && row->number <= last && !top.text.empty() &&
           (*row)[column].empty() && HasNumber(*row)) {
      BALLAST_RETURN_IF_ERROR(budget_.Add(column, top.text, top.indent, *row));
      std::ranges::inplace_merge(row->cells, row->cells.end() - 1, {}, &Row::Cell::column);
    }
    return absl::OkStatus();
  }

  std::string TextOf(pugi::xml_node cell, const CellFormat& format) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text value = ChildOf(cell, "v").text();
    if (type == "inlineStr") return TextIn(ChildOf(cell, "is"));
    if (type == "s") return value.as_uint() < strings_.size() ? strings_[value.as_uint()] : "#REF!";
    if (type == "b") return value.as_bool() ? "TRUE" : "FALSE";
    // As a blank, a formula that no program has worked out would pass for a milestone.
    if (*value.get() == '\0' && type != "str" && !ChildOf(cell, "f").empty())
      return "#NOT CALCULATED";
    double number = 0;
    const bool is_number =
        type == "n" && absl::SimpleAtod(value.get(), &number) && std::isfinite(number);
    return is_number ? format.TextOf(number, first_day_) : value.get();
  }

  zip_t& archive_;
  int64_t inflated_ = 0;
  int64_t tags_ = 0;
  CellBudget budget_;
  std::vector<std::string> strings_;
  std::vector<Style> styles_;
  const Style plain_;
  int first_day_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<Sheet>> ReadWorkbook(std::string_view bytes) {
  if (!bytes.starts_with("PK")) {
    return BadInput(
        "MS Project's .mpp is not supported: use File > Save As > XML Format there. Nor is Excel's "
        ".xls, or a workbook with a password; save it as plain .xlsx");
  }
  zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
      zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (archive == nullptr) {
    zip_source_free(source);  // Otherwise the archive owns it.
    return BadInput("the workbook is cut off or damaged; save it again");
  }
  if (zip_name_locate(archive.get(), "xl/workbook.xml", ZIP_FL_NOCASE) < 0) {
    return BadInput(
        "of workbooks and ZIP archives, only .xlsx and .xlsm are supported; save it as .xlsx or "
        "CSV");
  }
  return WorkbookReader(*archive).Read();
}

}  // namespace ballast::tables
