#include <nlohmann/json.hpp>

#include "results/report/csv.hpp"
#include "results/report/published.hpp"
#include "results/report/report.hpp"

namespace uflab {
namespace {

template <typename Visit>
void for_each_value(const Overview& overview, const SummaryRow& row, Visit visit) {
  const Results& results = overview.results;
  for_each_named_value(results, row, visit);
  if (!overview.against_paper) return;
  const Published paper =
      find_published(results.instances[row.instance], results.algorithms[row.algorithm]);
  visit("paper_arpe", paper.arpe);
  visit("paper_hit_rate", paper.hit_rate);
  visit("paper_cpu_seconds", paper.cpu_seconds);
}

}  // namespace

std::string summary_csv(const Overview& overview) {
  std::string text;
  for (const SummaryRow& row : overview.rows) {
    if (text.empty()) {
      for_each_value(overview, row, [&](std::string_view name, const auto& /*value*/) {
        append_cell(text, name);
      });
      end_line(text);
    }
    for_each_value(overview, row,
                   [&](std::string_view /*name*/, const auto& value) { append_cell(text, value); });
    end_line(text);
  }
  return text;
}

// JSON has no NaN or infinity, so both are null.
std::string summary_json(const Overview& overview) {
  nlohmann::ordered_json rows = nlohmann::ordered_json::array();
  for (const SummaryRow& row : overview.rows) {
    nlohmann::ordered_json& object = rows.emplace_back();
    for_each_value(overview, row, [&](std::string_view name, const auto& value) {
      object[std::string(name)] = value;
    });
  }
  const nlohmann::ordered_json report{{"summary", std::move(rows)}, {"notes", overview.notes}};
  return report.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace uflab
