#include "results/report/quoted.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <set>

#include "results/store/reference_cost.hpp"
#include "support/csv_rows.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

char find_delimiter(std::string_view text) {
  const std::size_t found = text.find_first_of(",;\t");
  return found == std::string_view::npos ? ',' : text[found];
}

const std::set<std::string> blank_cells{"", "-", "–", "—", "na", "n/a"};
const std::set<std::string> remark_titles{"comment", "comments", "note",  "notes",
                                          "remark",  "remarks",  "source"};

// True for 1,034,976.98. A number with no point is refused, since its comma may be a decimal one.
bool groups_thousands(std::string_view text) {
  const std::size_t point = text.find('.');
  if (point == std::string_view::npos || point % 4 == 0) return false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if ((text[at] == ',') != (at < point && (point - at) % 4 == 0)) return false;
  }
  return true;
}

QuotedFigure read_figure(std::string_view cell, const Measure& measure, bool decimal_comma) {
  const bool is_rate = measure.name == "hit_rate";
  const bool per_cent = cell.ends_with('%') && (is_rate || measure.name == "gap");
  QuotedFigure figure{.text = std::string(trim(cell.substr(0, cell.size() - (per_cent ? 1 : 0))))};
  std::string& text = figure.text;
  if (groups_thousands(text)) std::erase(text, ',');
  if (decimal_comma) std::ranges::replace(text, ',', '.');
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), figure.value);
  const auto refusal = [&](std::string_view wanted) {
    return InputError("{} must be {}, not {}", measure.name, wanted, in_quotes(cell));
  };
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(figure.value))
    throw refusal("a number such as 1234.5, or empty");
  if (is_rate && per_cent) {
    figure.value /= 100;
    text += '%';
  }
  if (figure.value < 0 && measure.name != "gap") throw refusal("0 or more");
  if (is_rate && figure.value > 1) throw refusal("from 0 to 1, or from 0% to 100%");
  if (measure.name == "hits" && figure.value != std::floor(figure.value))
    throw refusal("a whole number (a share goes under hit_rate)");
  return figure;
}

// Papers truncate their costs, so only one that is well below the optimum is suspect.
bool is_impossible(const QuotedFigure& figure, const Measure& measure,
                   const InstanceRow& instance) {
  return measure.is_cost() && instance.reference_kind == "optimal" &&
         figure.value < 0.9999 * instance.reference;
}

std::string quotable_names() {
  std::vector<std::string> names;
  for (const Measure& measure : all_measures()) {
    if (!measure.from_tests()) names.push_back(measure.name);
  }
  return join(names, ", ");
}

class QuotationReader {
 public:
  QuotationReader(const std::filesystem::path& path, std::string_view text,
                  const std::vector<InstanceRow>& instances)
      : path_(path),
        rows_(text, find_delimiter(text)),
        instances_(instances),
        quotation_{valid_utf8(path.filename())} {}

  Quotation read() && {
    try {
      if (next_row()) read_header();
      while (next_row()) read_row();
    } catch (const InputError& error) {
      throw InputError("{}:{}: {}", path_.string(), rows_.line(), error.what());
    }
    if (lines_.empty()) {
      throw InputError("{}: no figures; it needs a header such as {}, and rows under it",
                       path_.string(), example);
    }
    if (quotation_.algorithms.empty()) {
      throw InputError("{}: it has no figure for any instance of the results, such as {}",
                       path_.string(), in_quotes(instances_.empty() ? "" : instances_[0].name));
    }
    if (!unknown_instances_.empty()) {
      quotation_.notes.push_back(fmt::format("{} also has {}, which these results lack.",
                                             quotation_.source, listed(unknown_instances_)));
    }
    if (!impossible_.empty()) {
      quotation_.notes.push_back(
          fmt::format("{} has costs below the optimum: {}. Is a point there a thousands separator?",
                      quotation_.source, listed(impossible_)));
    }
    return std::move(quotation_);
  }

 private:
  static constexpr std::string_view example = "instance,algorithm,mean,gap";

  bool next_row() {
    const bool found = rows_.next();
    if (rows_.has_broken_quote()) throw InputError("a quote isn't closed, or text follows it");
    return found;
  }

  void read_header() {
    std::set<std::string> seen;
    for (std::size_t column = 0; column < rows_.width(); ++column) {
      const std::string_view title = rows_.cells()[column];
      const Measure* measure = measures_.emplace_back(
          find_measure(trim(title.substr(0, title.size() - (title.ends_with('%') ? 1 : 0)))));
      const std::string name = measure != nullptr ? measure->name : lower(title);
      if (!seen.insert(name).second) throw InputError("the column {} is there twice", name);
      if (measure != nullptr && measure->from_tests()) {
        throw InputError("column {}: {} depends on what is compared, so it can't be quoted",
                         column + 1, name);
      }
      if (name == "instance") {
        instance_column_ = column;
      } else if (name == "algorithm") {
        algorithm_column_ = column;
      } else if (measure == nullptr && !remark_titles.contains(name)) {
        throw InputError("column {} is {}, but the header must be of instance, algorithm, {}",
                         column + 1, in_quotes(title), quotable_names());
      }
    }
    if (!instance_column_ || std::ranges::count(measures_, nullptr) == std::ssize(measures_))
      throw InputError("the header needs `instance` and a figure, as in {}", example);
  }

  std::string name_in(std::size_t column, std::string_view what) const {
    std::string name = cell_text(rows_.cells()[column]);
    if (name.empty()) throw InputError("column {}: the {} has no name", column + 1, what);
    return name;
  }

  void read_row() {
    if (rows_.cells().size() < measures_.size() || rows_.width() > measures_.size()) {
      throw InputError("the row has {}, and the header has {}",
                       counted(std::ssize(rows_.cells()), "cell"), measures_.size());
    }
    const std::string name = name_in(instance_column_.value_or(0), "instance");
    const std::string algorithm =
        algorithm_column_ ? name_in(*algorithm_column_, "algorithm") : valid_utf8(path_.stem());
    const std::optional<int> instance = find_instance(name);
    const std::string& ours = instance ? instances_[*instance].name : name;
    if (const auto [earlier, added] = lines_.emplace(std::pair(ours, algorithm), rows_.line());
        !added) {
      throw InputError("{} on {} is on line {} already", in_quotes(algorithm), in_quotes(name),
                       earlier->second);
    }
    if (!instance && std::ranges::count(unknown_instances_, name) == 0)
      unknown_instances_.push_back(name);

    for (std::size_t column = 0; column < measures_.size(); ++column) {
      const std::string_view cell = rows_.cells()[column];
      if (measures_[column] == nullptr || blank_cells.contains(lower(cell))) continue;
      try {
        const QuotedFigure figure = read_figure(cell, *measures_[column], rows_.delimiter() == ';');
        if (!instance) continue;
        find_algorithm(algorithm).figures[{*instance, measures_[column]}] = figure;
        if (is_impossible(figure, *measures_[column], instances_[*instance]))
          impossible_.push_back(fmt::format("{} on line {}", cell, rows_.line()));
      } catch (const InputError& error) {
        throw InputError("column {}: {}", column + 1, error.what());
      }
    }
  }

  // Case is ignored if need be, since papers write capa as CapA.
  std::optional<int> find_instance(const std::string& name) const {
    auto found = std::ranges::find(instances_, name, &InstanceRow::name);
    if (found == instances_.end()) {
      found = std::ranges::find(instances_, lower(name),
                                [](const InstanceRow& instance) { return lower(instance.name); });
    }
    if (found == instances_.end()) return std::nullopt;
    return static_cast<int>(found - instances_.begin());
  }

  QuotedAlgorithm& find_algorithm(const std::string& name) {
    std::vector<QuotedAlgorithm>& all = quotation_.algorithms;
    const auto found = std::ranges::find(all, name, &QuotedAlgorithm::name);
    return found != all.end() ? *found : all.emplace_back(QuotedAlgorithm{name});
  }

  const std::filesystem::path& path_;
  Rows rows_;
  const std::vector<InstanceRow>& instances_;
  Quotation quotation_;
  /// The measure in each column, or null for a column of names or remarks.
  Measures measures_;
  std::optional<std::size_t> instance_column_;
  std::optional<std::size_t> algorithm_column_;
  std::vector<std::string> impossible_;
  std::map<std::pair<std::string, std::string>, std::int64_t> lines_;
  std::vector<std::string> unknown_instances_;
};

}  // namespace

bool QuotedAlgorithm::has(const Measure* measure) const {
  return std::ranges::any_of(figures,
                             [&](const auto& entry) { return entry.first.second == measure; });
}

QuotedFigure QuotedAlgorithm::figure(int instance, const Measure* measure) const {
  const auto found = figures.find({instance, measure});
  return found != figures.end() ? found->second : QuotedFigure();
}

Quotation read_quotation(const std::filesystem::path& path,
                         const std::vector<InstanceRow>& instances) {
  const Text text = read_text_file(path);
  if (!text.notice.empty()) log_line(path.string() + ": " + text.notice);
  return QuotationReader(path, text.content, instances).read();
}

void label_quoted(std::vector<Quotation>& quotations, const std::vector<AlgorithmRow>& ours) {
  std::set<std::string> taken;
  for (const AlgorithmRow& algorithm : ours) taken.insert(algorithm.label);
  for (Quotation& quotation : quotations) {
    for (QuotedAlgorithm& quoted : quotation.algorithms) {
      quoted.label = fmt::format("{} ({})", quoted.name, quotation.mark);
      for (int number = 2; !taken.insert(quoted.label).second; ++number)
        quoted.label = fmt::format("{} ({} {})", quoted.name, quotation.mark, number);
    }
  }
}

void choose_ranked(std::vector<Quotation>& quotations, const Results& results) {
  const std::vector<ReferenceCost> references = reference_costs(results);
  const Measure* mean = find_measure("mean");
  const Measure* gap = find_measure("gap");
  bool any = false;
  for (Quotation& quotation : quotations) {
    std::vector<std::string> unranked;
    std::vector<std::string> unranked_gaps;
    for (QuotedAlgorithm& quoted : quotation.algorithms) {
      for (int row = 0; quoted.can_be_ranked && row < std::ssize(references); ++row) {
        const bool has_gap = !std::isnan(quoted.figure(row, gap).value);
        if (!std::isnan(quoted.figure(row, mean).value)) {
          quoted.ranked_by[row] = mean;
        } else if (has_gap && references[row].is_known()) {
          quoted.ranked_by[row] = gap;
        } else if (has_gap) {
          unranked_gaps.push_back(quoted.label + " on " + results.instances[row].name);
        }
      }
      any |= !quoted.ranked_by.empty();
      if (quoted.ranked_by.empty()) unranked.push_back(quoted.label);
    }
    if (!unranked_gaps.empty()) {
      quotation.notes.push_back(fmt::format(
          "Where the reference is only the best found in these runs, a quoted gap is to another "
          "cost, and only a mean can be ranked: {}.",
          listed(unranked_gaps)));
    }
    if (!unranked.empty()) {
      quotation.notes.push_back(fmt::format(
          "Not ranked, for lack of a mean or a gap in per cent to a known reference: {}.",
          listed(unranked)));
    }
  }
  if (!any) {
    throw InputError(
        "--rank-quoted: no quoted algorithm has a mean, or a gap in per cent on an instance "
        "with a known reference");
  }
}

}  // namespace uflab
