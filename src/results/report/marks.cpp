#include "results/report/marks.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "results/report/report.hpp"
#include "results/store/file.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/python_process.hpp"
#include "support/strings.hpp"

namespace uflab {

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

Marks mark_against(const Results& results, const std::string& control) {
  check_control(results, control);
  const std::string python = python_for_analysis("--control");
  const TemporaryFolder scratch(temporary_folder());
  const std::filesystem::path file = scratch.path() / "results.h5";
  write_results_file(file, results);
  return marks_of_file(python, file, control);
}

Marks marks_of_file(const std::string& python, const std::filesystem::path& file,
                    const std::string& control) {
  nlohmann::json found;
  try {
    found = PythonProcess({python_command(python, "uflab._marks", {file, control})})
                .await_answer()
                .value();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("the rank-sum tests failed in " + python + ": " + error.what());
  }
  Marks marks{control, {}, found.at("notes").get<std::vector<std::string>>()};
  for (const nlohmann::json& mark : found.at("marks")) {
    const auto text = [&](const char* key) { return mark.at(key).get<std::string>(); };
    marks.verdicts[{text("instance"), text("algorithm")}] = text("mark");
  }
  return marks;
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
