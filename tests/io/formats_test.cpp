#include <cmath>

#include "common/helpers.hpp"
#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"
#include "read_anything.hpp"

namespace uflab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// One instance: two sites and three customers.
const std::string orlib = "2 3\ncapacity 10.\n50 20.5\n7\n1 4\n7 2.25 5\n7\n3\n6000\n";
const std::string simple = "FILE: x\n2 3 0\n1 10 1 2.25 3\n2 20.5 4 5 6000\n";
const std::string table = "site,fixed cost,a,b,c\nX,10,1,2.25,3\nY,20.5,4,5,6000\n";

InputCosts read(const std::string& bytes) {
  return parse_instance(decode_text(bytes, "f").content, "f");
}

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += fresh.size())
    text.replace(at, old.size(), fresh);
  return text;
}

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) bytes += std::string{letter, '\0'};
  return bytes;
}

TEST(Readers, EverySpellingGivesTheSameNumbers) {
  std::vector<std::string> spellings{replaced(replaced(table, ",", ";"), ".", ","),
                                     replaced(table, ",", "\t"),
                                     replaced(table, "6000", "\"6,000.00\""),
                                     "Costs in 2026,,,,\n,,,,\n" + table + ",,,,\n",
                                     "Costs, north, in euros, per year, 2026\n" + table,
                                     replaced(simple, " ", "\t"),
                                     replaced(simple, "FILE: x\n", "")};
  for (const std::string& text : {orlib, simple, table}) {
    spellings.insert(spellings.end(), {text, replaced(text, "\n", "\r\n"),
                                       replaced(text, "\n", "\r"), "\xEF\xBB\xBF" + text,
                                       utf16(text), text + "\x1A", replaced(text, "\n", "\n\n"),
                                       replaced(text, "6000", "6E+03"), "A title\n" + text});
  }
  for (const std::string& text : spellings) {
    SCOPED_TRACE(text);
    const InputCosts input = read(text);
    EXPECT_THAT(input.fixed, ElementsAre(10, 20.5));
    EXPECT_THAT(input.service, ElementsAre(1, 2.25, 3, 4, 5, 6000));
  }
}

TEST(Readers, KeepNamesInAnyEncoding) {
  EXPECT_THAT(read(replaced(table, "X", "N\xEEmes")).site_names, ElementsAre("Nîmes", "Y"));
  EXPECT_THAT(read(replaced(table, ",a,", ",\"a, \"\"b\"\"\",")).customer_names,
              ElementsAre("a, \"b\"", "b", "c"));
}

TEST(Readers, NameTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {replaced(simple, " 6000", ""), "f:4: too few numbers"},
      {simple + "7\n", "f:5: too many numbers"},
      {replaced(simple, " 2.25", ""), "f:4: expected"},
      {replaced(simple, "3 0", "3 x"), "f:2: expected the most open sites"},
      {replaced(simple, "2.25", "nan"), "f:3: a cost is 'nan'"},
      {replaced(orlib, "2.25", "-2"), "f:6: the cost '-2' is negative"},
      {replaced(orlib, "2.25", "1e999"), "f:6: expected a cost"},
      {"2000000000 5\n", "f:1: 2000000000 sites by 5 customers is over the limit"},
      {"40000 40000\n1 1\n", "f:2: too few numbers"},
      {replaced(table, ",6000", ""), "f:3: too few cells"},
      {replaced(table, "Y", "X"), "f:3: site 'X' is on line 2 too"},
      {replaced(table, "2.25", "\"2,25\""), "decimal mark"},
      {"site;fixed;a\nX;1.234;5\n", "f:2: in '1.234' the '.' could be"},
      {"site,fixed cost,a,b\n,1,2,3\n", "f:2: expected a name"},
      {"site,fixed cost,,a\nX,1,2,3\n", "f:1: the column 3 would be read as a customer"},
      {replaced(table, ",c\n", ",Supply\n"), "f:1: the column 'Supply' would be read"},
      {"<html>Not found</html>", "not an instance"},
      {"", "not an instance"}};
  for (const auto& example : cases)
    EXPECT_THAT(error_of([&] { read(example.first); }), HasSubstr(example.second));
}

TEST(Readers, SayWhatTheyGuessed) {
  EXPECT_THAT(read(replaced(table, "6000", "6")).notices, ElementsAre());
  EXPECT_THAT(read("site\tfixed\ta\nX\t1.200\t5\n").notices,
              ElementsAre(HasSubstr("in '1.200' on line 2, the '.' is read as a decimal mark")));
  EXPECT_THAT(read("site,cost,a\nX,1,5\n").notices,
              ElementsAre(HasSubstr("'cost' is read as the fixed cost")));
  EXPECT_THAT(read("Ort;Fixkosten;a;b;Summe\nX;9;1;2;3\nY;8;4;5;9\n").notices,
              ElementsAre(HasSubstr("'Summe' is read as a customer")));
}

TEST(Readers, MutatedFilesAreReadOrRefused) {
  const std::vector<std::string> originals{
      orlib,
      simple,
      table,
      "name,lat,lon,demand,fixed cost,open\nX,48.1,11.5,7,100,1\nY,50,-7,,90,0\nZ,52,13,4,,\n",
      "site,customer,cost,fixed cost\nX,a,1,10\nX,b,2,10\nY,b,1,20\n",
      "customer,X,Y\na,1,4\nb,2,5\nfixed cost,10,20\n",
      "p 2 2\na 1 1 10\na 2 2 15\nf 1 100\nf 2 120\n",
      "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 30 40\nEOF\n",
      "site,fixed cost\nX,10\nY,20\n\vsite,customer,cost\nX,a,1\nY,b,2\n",
      "id,geom,demand,capacity\n7,POINT (1 2),0,5\n8,POINT (3 4),2,\n\b{\"count\":1}",
      "1,2,3\n4,5,6\n\b{\"header\":0,\"layout\":\"customers-as-rows\",\"count\":2}",
      R"({"features":[{"type":"Feature","geometry":{"coordinates":[1,2]},"properties":{"rent":3}}]})",
      "#\ninstances = [\"a\"]\n[[algorithm]]\nname = \"pso\"\nc1 = [1, 2.5]\n"};
  const std::vector<std::string> pieces{"",   "0", "9",   " ",    "\n",  ",",    ";", ".",
                                        "\"", "-", "e30", "e-30", "inf", "\xFF", "[", "="};
  Random random(1, 0, 0);
  int accepted = 0;
  constexpr int tries = 5000;
  for (int attempt = 0; attempt < tries; ++attempt) {
    std::string text = originals[attempt % originals.size()];
    for (int edits = 1 + random.below(3); edits > 0; --edits) {
      const int at = random.below(static_cast<int>(text.size()));
      const int length = random.below(3);
      text.replace(at, length, pieces[random.below(16)]);
    }
    ASSERT_NO_THROW(accepted += read_anything(text) ? 1 : 0) << text;
  }
  EXPECT_GT(accepted, tries / 20);
  EXPECT_LT(accepted, tries / 2);
}

TEST(Generators, SurviveEveryFormatAndFollowTheSeed) {
  for (const std::string& family : generator_families()) {
    const InputCosts input = generate({family, 13, 7, 5});
    EXPECT_NE(fingerprint_of(input), fingerprint_of(generate({family, 13, 7, 6})));
    EXPECT_EQ(fingerprint_of(input), fingerprint_of(load_costs("gen-" + family + "-13x7-5")));
    for (const char* format : {"orlib", "simple", "csv"}) {
      EXPECT_EQ(read(format_instance(input, format, "x")).service, input.service)
          << family << format;
    }
  }
}

}  // namespace
}  // namespace uflab
