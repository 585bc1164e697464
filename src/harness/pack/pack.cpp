#include "harness/pack/pack.hpp"

#include "harness/plan/config_text.hpp"
#include "io/catalogue/load.hpp"
#include "results/store/file.hpp"
#include "results/store/summary.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

void require_finished(const Config& config, const Results& study) {
  std::vector<std::string> gaps;
  for (const SummaryRow& row : summarize(study)) {
    if (row.missing == 0) continue;
    gaps.push_back(fmt::format("{} of {} on {}", counted(row.missing, "run"),
                               study.algorithms[row.algorithm].label,
                               study.instances[row.instance].name));
  }
  if (gaps.empty()) return;
  throw InputError("{}: the study is unfinished, so it can't be packed. It lacks {}",
                   config.path.string(), listed(gaps));
}

}  // namespace

void pack_study(const Config& config, const std::string& data_option, Results study,
                const std::filesystem::path& output) {
  require_finished(config, study);
  Packing packing{config, std::move(study)};
  pack_code(packing);
  pack_instances(packing, data_option);

  Archive& archive = packing.archive;
  const std::filesystem::path name = without_compression(config.path.filename());
  // An output in another folder has no place in the archive.
  packing.has_new_paths |= config.output.has_parent_path();
  packing.config.path = name;
  if (packing.has_new_paths) {
    packing.config.output.clear();
    archive.add("original" / name, config.text);
    archive.add(name, "# The configuration in original/, with the paths of this archive.\n" +
                          config_text(packing.config, packing.folder));
  } else {
    archive.add(name, config.text);
  }
  archive.add("README.md", archive_readme(packing));
  write_results_file(archive.place_of(default_results(packing.config)), packing.study);
  for (const std::string& remark : packing.remarks) log_warning(remark);
  require_writable_folder(output.parent_path());
  archive.write(output);
}

}  // namespace uflab
