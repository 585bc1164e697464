#include "cli/study_options.hpp"

#include "results/store/store.hpp"

namespace uflab {

void add_study_options(const Command& command, StudyOptions& options) {
  command.texts("files", options.files, "Results files").required();
}

Results read_study(const StudyOptions& options) { return combine_experiments(options.files); }

}  // namespace uflab
