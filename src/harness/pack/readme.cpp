// The archive's README. All of a user's text is in indented blocks, where Markdown leaves it alone.

#include <set>
#include <sstream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "harness/pack/pack.hpp"
#include "io/catalogue/catalogue.hpp"
#include "io/catalogue/load.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

std::string block(const std::string& introduction, const std::vector<std::string>& lines) {
  if (lines.empty()) return "";
  std::string text = '\n' + introduction + "\n\n";
  std::istringstream all(join(lines, "\n"));
  for (std::string line; std::getline(all, line);) text += "    " + line + '\n';
  return text;
}

std::vector<std::string> commands(const Packing& packing) {
  std::set<std::string> suites;
  for (const int row : packing.public_instances)
    suites.insert(suite_of(*find_known_instance(packing.study.instances[row].path))->name);
  const std::string name = without_compression(packing.config.path.filename());
  const std::string config = shell_quote(name.starts_with('-') ? "./" + name : name);
  std::vector<std::string> lines{"uflab report " + config, "uflab plot " + config + " -o page"};
  for (const std::string& suite : suites) lines.push_back("uflab data fetch " + suite);
  lines.push_back("uflab verify " + config);
  lines.push_back("uflab verify " + config + " --rerun 10");
  lines.push_back("uflab run " + config + " -o again.h5");
  return lines;
}

std::vector<std::string> public_instances(const Packing& packing) {
  std::vector<std::string> lines;
  for (const int row : packing.public_instances) {
    const InstanceRow& instance = packing.study.instances[row];
    lines.push_back(instance.fingerprint + "  " + instance.name);
  }
  return lines;
}

std::vector<std::string> launches(const Results& study) {
  std::vector<std::string> lines;
  for (const JobRow& job : study.jobs) {
    std::string about = fmt::format("# {}, uflab {} ({}), {} on {}", job.start_time, job.version,
                                    job.commit, counted(job.ranks, "rank"), job.cpu);
    const nlohmann::json packages = nlohmann::json::parse(job.packages, nullptr, false);
    for (const auto& package : packages.items()) {
      if (package.value().is_string())
        about += fmt::format(", {} {}", package.key(), package.value().get<std::string>());
    }
    lines.insert(lines.end(), {about, job.command_line});
  }
  return lines;
}

}  // namespace

std::string archive_readme(const Packing& packing) {
  const Results& study = packing.study;
  return fmt::format(
             "# A study made with uflab\n\n"
             "This archive has the configuration, the code that ran, the instances that aren't\n"
             "public, and the results of {} on {}.\n",
             counted(std::ssize(study.records.runs), "run"),
             counted(std::ssize(study.instances), "instance")) +
         block(
             "In this folder, these commands print the table, draw the figures, recompute every\n"
             "cost, repeat ten of the runs, and do the whole study again. Only the last two run\n"
             "the study's own code.",
             commands(packing)) +
         block("These public instances aren't included. `verify` checks their fingerprints.",
               public_instances(packing)) +
         block("About the code:", packing.remarks) +
         block("These commands made the results:", launches(study));
}

}  // namespace uflab
