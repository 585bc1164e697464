#include "results/report/statistics.hpp"

#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include "results/report/report.hpp"
#include "results/store/file.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/python_process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

void check_control(const Results& results, const std::string& control) {
  std::vector<std::string> labels;
  for (const SummaryRow& row : summarize(results)) {
    const std::string& label = results.algorithms[row.algorithm].label;
    if (row.competes && row.runs > 0 && std::ranges::count(labels, label) == 0)
      labels.push_back(label);
  }
  if (labels.empty()) throw InputError("--control: no run has finished yet");
  if (std::ranges::count(labels, control) == 0) {
    throw InputError(
        "--control: no algorithm with runs has the label {}; did you mean \"{}\"? The results "
        "have {}",
        in_quotes(control), nearest(control, labels), listed(labels));
  }
  if (labels.size() == 1)
    throw InputError("--control: the results have no algorithm but {}", in_quotes(control));
}

nlohmann::json quoted_means(const std::vector<Quotation>& quotations, const Results& results) {
  nlohmann::json means = nlohmann::json::array();
  for (const Quotation& quotation : quotations) {
    for (const QuotedAlgorithm& quoted : quotation.algorithms) {
      for (const auto& [row, measure] : quoted.ranked_by) {
        means.push_back({{"label", quoted.label},
                         {"instance", results.instances[row].name},
                         {"text", quoted.figure(row, measure).text},
                         {"is_gap", measure->name == "gap"}});
      }
    }
  }
  return means;
}

// What the answer lacks keeps its default.
Statistics read_statistics(const nlohmann::json& answer, const TestOptions& options) {
  Statistics found{options};
  const auto read = [&](const char* key, auto& target) {
    if (answer.contains(key)) answer.at(key).get_to(target);
  };
  read("mean_ranks", found.mean_ranks);
  read("mark_notes", found.mark_notes);
  read("rank_notes", found.rank_notes);
  read("friedman_notes", found.friedman_notes);
  read("signed_rank_notes", found.signed_rank_notes);
  read("friedman_statistic", found.friedman_statistic);
  read("friedman_p", found.friedman_p);
  for (const auto& instance : answer.at("ranks").items()) {
    for (const auto& rank : instance.value().items())
      found.ranks[{instance.key(), rank.key()}] = rank.value();
  }
  for (const nlohmann::json& mark : answer.value("marks", nlohmann::json::array())) {
    const Statistics::Key key(mark.at("instance").get<std::string>(),
                              mark.at("algorithm").get<std::string>());
    found.marks[key] = {mark.at("mark"), mark.at("p_holm"), mark.at("a12")};
  }
  for (const nlohmann::json& test : answer.value("signed_rank_tests", nlohmann::json::array())) {
    found.signed_rank_tests.push_back({test.at("first"), test.at("second"), test.at("wins"),
                                       test.at("ties"), test.at("losses"), test.at("r_plus"),
                                       test.at("r_minus"), test.at("p"), test.at("p_holm"),
                                       test.at("verdict")});
  }
  return found;
}

Statistics ask_python(const std::string& python, const std::filesystem::path& file,
                      const TestOptions& options, const nlohmann::json& quoted) {
  nlohmann::json request{{"control", nullptr}, {"holm", options.holm}, {"quoted", quoted}};
  if (options.control) request["control"] = *options.control;
  try {
    PythonProcess process({python_command(python, "uflab._statistics", {file})});
    process.send(request);
    return read_statistics(process.await_answer().value(), options);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("the statistical tests failed in " + python + ": " + error.what());
  }
}

}  // namespace

void check_tests(const Results& results, const TestOptions& options) {
  if (options.control) return check_control(results, *options.control);
  if (options.holm == "control") throw InputError("--holm control needs --control LABEL");
}

Statistics statistics_of(const std::string& python, const Results& results,
                         const TestOptions& options, const std::vector<Quotation>& quotations) {
  const TemporaryFolder scratch(temporary_folder());
  const std::filesystem::path file = scratch.path() / "results.h5";
  write_results_file(file, results);
  return ask_python(python, file, options, quoted_means(quotations, results));
}

Statistics statistics_of_file(const std::string& python, const std::filesystem::path& file,
                              const TestOptions& options) {
  return ask_python(python, file, options, nlohmann::json::array());
}

std::string python_for_analysis(const std::string& user) {
  if (std::optional<std::string> python = find_python({"h5py", "pandas", "scipy", "matplotlib"})) {
    return *python;
  }
  throw std::runtime_error(
      user +
      " needs Python 3 with h5py, pandas, SciPy and Matplotlib. Install them with `apt install "
      "python3-h5py python3-pandas python3-scipy python3-matplotlib` or `pip install h5py pandas "
      "scipy matplotlib`. UFLAB_PYTHON chooses the interpreter");
}

}  // namespace uflab
