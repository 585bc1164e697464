#pragma once

#include <string>
#include <vector>

#include "results/store/summary.hpp"
#include "support/table.hpp"

namespace uflab {

struct Overview {
  Overview(const Results& all, bool with_paper);

  const Results& results;
  bool against_paper;
  std::vector<SummaryRow> rows;
  /// What a reader must know beside the figures: missing runs, missing references, new records.
  std::vector<std::string> notes;
};

/// Without the rows of `uflab prove`, which give a reference and are no rival, unless they are all.
std::vector<SummaryRow> without_proofs(const Results& results, std::vector<SummaryRow> rows);

/// Rounded, for people.
Table summary_table(const Overview& overview);

/// In full, for programs: the columns of /summary, with names in place of row numbers.
std::string summary_csv(const Overview& overview);
std::string summary_json(const Overview& overview);

/// The table as a whole document, which pdflatex compiles.
std::string render_latex(const Table& table);

}  // namespace uflab
