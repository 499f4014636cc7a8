#include "core/base/utf8.h"
#include "core/findings/errors.h"
#include "core/formats/text/encoding.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using std::string_view_literals::operator""sv;  // NOLINT(misc-unused-using-decls): it is used.
using testing::HasSubstr;

TEST(Utf8, DecodesCharactersOfEverySize) {
  std::string_view text = "a\u00e9\u20ac\U0010ffff";
  for (const char32_t code : U"a\u00e9\u20ac\U0010ffff"sv)
    EXPECT_EQ(TakeCharacter(text).code, code);
  EXPECT_TRUE(text.empty());
}

TEST(Utf8, TakesOneByteOfWhatIsStrayCutOffOverlongOrNoCharacter) {
  for (std::string_view text : {"\x80", "\xE2\x82", "\xC3(", "\xC0\x80", "\xE0\x9F\xBF",
                                "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xF8\x88\x80\x80\x80"}) {
    EXPECT_FALSE(IsUtf8(text)) << Quoted(text);
    EXPECT_EQ(TakeCharacter(text).bytes.size(), 1);
  }
}

TEST(Utf8, CutsBetweenCharacters) {
  EXPECT_EQ(Utf8Prefix("a\u20acb", 3), "a");
  EXPECT_EQ(Utf8Prefix("a\u20acb", 4), "a\u20ac");
  EXPECT_EQ(Utf8Prefix("a\u20acb", 9), "a\u20acb");
}

TEST(DecodeText, GivesTheSameTextInEveryEncoding) {
  for (const std::string_view bytes :
       {"a\xC3\xA9\xE2\x82\xAC\n"sv,
        "\xEF\xBB\xBF"
        "a\xC3\xA9\xE2\x82\xAC\r\n"sv,
        "\xFF\xFE"
        "a\0\xE9\0\xAC\x20\n\0"sv,
        "\xFE\xFF\0a\0\xE9\x20\xAC\0\n"sv, "\xFF\xFE\0\0a\0\0\0\xE9\0\0\0\xAC\x20\0\0\n\0\0\0"sv}) {
    EXPECT_EQ(DecodeText(bytes).value_or("refused"), "a\u00e9\u20ac\n") << Quoted(bytes);
  }
}

TEST(DecodeText, TellsAnEncodingThatHasNoMark) {
  for (const Decoded& file :
       {Decoded{"Vorgang;Dauer;Vorgänger;Kosten (€)\nA;3;;5\n", "windows-1252"},
        Decoded{"ID,Name,Duration\nA,Café,1\n", "UTF-16LE"},
        Decoded{"ID;Name\n1;Котлован\n2;Бетонирование стен\n3;Монтаж перекрытия\n", "windows-1251"},
        Decoded{"Inspection of the foundation and the heating of the café\n", "UTF-8"}}) {
    EXPECT_EQ(DecodeText(Encode(file)).value_or("refused"), file.text);
  }
  EXPECT_EQ(DecodeText("\xB9", "ISO-8859-2").value_or("refused"), "š");
  EXPECT_THAT(DecodeText("\xB9", "runes").status().ToString(), HasSubstr("\"runes\" is not known"));
}

TEST(DecodeText, NamesTheLineOfBinaryData) {
  EXPECT_THAT(Read("one\ntwo\nthree\0"sv), IsRefusal("line 3", "binary"));
}

TEST(Quoted, EscapesWhatATerminalWouldActOn) {
  EXPECT_EQ(Quoted("a\x1b[2J\n\"\xff\u00e9"), "\"a\\u001b[2J\\u000a\\\"\\xff\u00e9\"");
}

TEST(Quoted, CutsLongTextBetweenCharacters) {
  std::string text;
  for (int i = 0; i < 1000; ++i) text += "\u20ac";
  EXPECT_LT(Quoted(text).size(), 80);
  EXPECT_TRUE(IsUtf8(Quoted(text)));
}

TEST(Suggestion, OffersOnlyANearWord) {
  EXPECT_THAT(Suggestion("durration", {"due", "duration"}), HasSubstr("\"duration\""));
  EXPECT_EQ(Suggestion("colour", {"due", "duration"}), "");
}

TEST(ReadProblemFile, RefusesOtherFormatsByName) {
  EXPECT_THAT(Read("PK\x03\x04\x14\0"sv), IsRefusal("workbook is cut off"));
  EXPECT_THAT(Read("{\\rtf1\\ansi"), IsRefusal("rich text"));
  EXPECT_THAT(Read("MPX,Microsoft Project for Windows,4.0,ANSI\n"), IsRefusal("MPX"));
  EXPECT_THAT(Read("Vorgang;Dauer\n1;2\n"), IsRefusal("the table's header", "[columns =id]"));
  EXPECT_THAT(Read("Dear Sir\n"), IsRefusal("a table needs a header"));
  EXPECT_THAT(Read(" \r\n"), IsRefusal("empty"));
}

}  // namespace
}  // namespace ballast
