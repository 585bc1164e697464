#include <algorithm>

#include "io/catalogue/catalogue.hpp"
#include "io/catalogue/generate.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

Suite or_library(std::string suite_name, const std::string& description,
                 std::vector<std::string> members) {
  Suite suite{std::move(suite_name),
              description + ", from J. E. Beasley's OR-Library",
              std::move(members),
              "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files",
              {}};
  for (const std::string& name : suite.members) suite.downloads.push_back(name + ".txt");
  return suite;
}

Suite orlib() {
  return or_library("orlib", "the paper's 15 problems",
                    {"cap71", "cap72", "cap73", "cap74", "cap101", "cap102", "cap103", "cap104",
                     "cap131", "cap132", "cap133", "cap134", "capa", "capb", "capc"});
}

Suite pmed() {
  std::vector<std::string> members;
  for (int number = 1; number <= 40; ++number) members.push_back("pmed" + std::to_string(number));
  return or_library("pmed", "40 p-median problems on graphs", std::move(members));
}

Suite demo() {
  Suite suite{"demo", "generated, in the sizes of the paper's problems", {}, "", {}};
  for (const int sites : {16, 25, 50, 100}) {
    const bool large = sites == 100;
    for (std::uint64_t seed = 1; seed <= (large ? 3 : 4); ++seed) {
      suite.members.push_back(recipe_name({"euclidean", sites, large ? 1000 : 50, seed}));
    }
  }
  return suite;
}

Suite ufllib(std::string name, const std::string& description, std::vector<std::string> archives) {
  return {std::move(name),
          "UflLib: " + description,
          {},
          "https://resources.mpi-inf.mpg.de/departments/d1/projects/benchmarks/UflLib/data/bench",
          std::move(archives)};
}

}  // namespace

const std::vector<Suite>& suites() {
  static const std::vector<Suite> all{
      orlib(),
      demo(),
      pmed(),
      ufllib("bilde-krarup", "small, random costs", {"BildeKrarup.tgz"}),
      ufllib("chess", "covering a torus with kings", {"Chess.tgz"}),
      ufllib("euclid", "points in the plane", {"Euklid.tgz"}),
      ufllib("fpp", "finite projective planes", {"FPP11.tgz", "FPP17.tgz"}),
      ufllib("galvao-raggi", "shortest paths in graphs", {"GalvaoRaggi.tgz"}),
      ufllib("gap", "large duality gaps", {"CLSA.tgz", "CLSB.tgz", "CLSC.tgz"}),
      ufllib("kmedian", "large, points in the plane", {"kmedian.tbz2"}),
      ufllib("koerkel-ghosh", "large, random costs",
             {"KoerkelGhosh-sym.tbz2", "KoerkelGhosh-asym.tbz2"}),
      ufllib("m", "many near-optimal solutions", {"M.tgz"}),
      ufllib("pcodes", "perfect codes", {"PCodes.tgz"}),
      ufllib("uniform", "uniform costs", {"Uniform.tgz"})};
  return all;
}

const Suite* find_suite(std::string_view name) {
  const auto found = std::find_if(suites().begin(), suites().end(),
                                  [&](const Suite& suite) { return suite.name == lower(name); });
  return found == suites().end() ? nullptr : &*found;
}

const Suite* suite_of(const KnownInstance& known) {
  if (known.name.find(" p=") != std::string_view::npos) return nullptr;
  if (known.name.starts_with("cap")) return find_suite("orlib");
  if (known.name.starts_with("pmed")) return find_suite("pmed");
  if (known.name.starts_with('g')) return find_suite("koerkel-ghosh");
  return find_suite(known.name.starts_with('m') ? "m" : "kmedian");
}

}  // namespace uflab
