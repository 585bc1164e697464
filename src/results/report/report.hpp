#pragma once

#include <optional>

#include "results/report/numbers.hpp"
#include "results/report/quoted.hpp"
#include "results/store/summary.hpp"
#include "support/table.hpp"

namespace uflab {

/// The summary of some results, with the notes that go under it.
struct Overview {
  explicit Overview(const Results& all, bool with_paper = false);

  /// The paper's figure for a row's instance and algorithm. `measure` is "gap", "hit_rate" or
  /// "cpu".
  QuotedFigure paper_figure(const SummaryRow& row, std::string_view measure) const;

  const Results& results;
  std::vector<SummaryRow> rows;
  std::optional<Quotation> paper;
  /// What a reader must know beside the figures: missing runs, missing references, new records.
  std::vector<std::string> notes;
};

/// Rounded, for people.
Table summary_table(const Overview& overview, Decimals decimals = {});

/// In full, for programs: the columns of /summary, with names in place of row numbers.
std::string summary_csv(const Overview& overview);
std::string summary_json(const Overview& overview);

/// The table as a whole document, which pdflatex compiles.
std::string render_latex(const Table& table);

/// Writes runs.csv, traces.csv, logs.csv, failures.csv and summary.csv.
void export_csv(const Results& results, const std::filesystem::path& folder);

/// Writes a folder per algorithm, as IOHanalyzer reads them. The runs must be sorted.
void export_ioh(const Results& results, const std::filesystem::path& folder);

}  // namespace uflab
