#include "harness/tune/tuned_config.hpp"

#include <fstream>

#include "harness/plan/config_text.hpp"
#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/strings.hpp"
#include "support/table.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view signature = "# Written by `uflab tune`";

// The winner's values take the place of the ranges and choices.
AlgorithmTable with_winner(const AlgorithmTable& table, const Candidate& winner) {
  AlgorithmTable tuned = table;
  tuned.label = filled_label(table, winner.values);
  tuned.settings.clear();
  for (const auto& [key, value] : winner.values) tuned.settings.push_back({key, {value}});
  for (const Setting& setting : table.settings) {
    if (setting.key == warm_up_key && setting.values.size() == 1 &&
        !winner.values.contains(setting.key))
      tuned.settings.push_back({setting.key, setting.values});
  }
  return tuned;
}

}  // namespace

void check_tuned_path(const fs::path& path) {
  std::error_code error;
  if (!path.has_filename() || (exists(path, error) && !is_regular_file(path, error)))
    throw InputError("{}: the output must be a file, such as tuned.toml", path.string());
  std::string first_line;
  if (std::getline(std::ifstream(path), first_line) && !first_line.starts_with(signature)) {
    throw InputError("{}: not written by `uflab tune`; move it away, or use another file (-o)",
                     path.string());
  }
  require_writable_folder(path.parent_path());
}

std::string tuned_config(const Config& config, const std::vector<Candidate>& winners,
                         const fs::path& path) {
  std::string text =
      fmt::format("{} from {}.\n", signature, without_controls(valid_utf8(config.path.filename())));
  const fs::path folder =
      real_folder(config.folder).lexically_relative(real_folder(path.parent_path()));
  text += top_lines(config, folder);
  if (config.held_out.empty()) {
    text += "# It was tuned on these, so its results on them flatter it.\n";
    text += instances_line(config.instances);
  } else {
    text += "# These were held out.\n" + instances_line(config.held_out);
  }
  for (std::size_t k = 0; k < winners.size(); ++k)
    text += table_text(with_winner(config.tables[k], winners[k]));
  return text;
}

}  // namespace uflab
