#include "io/solution/solution.hpp"

#include <unordered_map>

#include <nlohmann/json.hpp>

#include "io/solution/answer_rows.hpp"
#include "solver/problem/distances.hpp"
#include "support/json_text.hpp"
#include "support/numbers.hpp"
#include "support/strings.hpp"
#include "support/table.hpp"
#include "support/terminal.hpp"

namespace uflab {
namespace {

using Json = nlohmann::ordered_json;

std::vector<std::string> site_names(const ScaledProblem& problem, const std::vector<int>& sites) {
  std::vector<std::string> names;
  names.reserve(sites.size());
  for (const int site : sites) names.push_back(problem.site_name(site));
  return names;
}

// The open sites' names for people. One that another site has too is followed by its line.
std::vector<std::string> site_labels(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  std::vector<std::string> labels = site_names(problem, answer.open_sites);
  std::unordered_map<std::string, int> uses;
  const std::vector<std::int64_t>& lines = problem.site_origins().lines;
  for (int site = 0; site < std::ssize(lines); ++site) ++uses[problem.site_name(site)];
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (uses[labels[k]] > 1) labels[k] += fmt::format(" (line {})", lines[answer.open_sites[k]]);
  }
  return labels;
}

std::string reference_text(double cost, const Reference& reference) {
  const std::string text =
      fmt::format("{} ({})", reference.value, reference.optimal ? "optimal" : "best known");
  if (cost == reference.value) return text + ", reached";
  return cost < reference.value
             ? text + ", beaten"
             : fmt::format("{}, missed by {:.3g} %", text, gap_percent(cost, reference.value));
}

Table sites_table(const Answer& answer, const std::vector<std::string>& labels) {
  const ScaledProblem& problem = answer.problem;
  Table table{{{"Site", false},
               {"Customers"},
               {"Demand"},
               {"Capacity"},
               {"Fixed cost"},
               {"Service cost"},
               {"Serves", false}},
              {},
              {}};
  for (const SiteAccount& account : site_accounts(answer)) {
    const auto name = [&](std::size_t k) { return problem.customer_name(account.customers[k]); };
    const bool forced = problem.status(account.site) == SiteStatus::open;
    table.rows.push_back(
        {{{labels[table.rows.size()] + (forced ? " (stays open)" : "")},
          {std::to_string(account.customers.size())},
          {fmt::format("{}", account.demand)},
          {std::isinf(account.capacity) ? "" : fmt::format("{}", account.capacity)},
          {fmt::format("{}", account.fixed_cost)},
          {fmt::format("{}", account.service_cost)},
          {first_few(account.customers.size(), name)}}});
  }
  const auto drop = [&](int column) {
    table.columns.erase(table.columns.begin() + column);
    for (Table::Row& row : table.rows) row.cells.erase(row.cells.begin() + column);
  };
  if (problem.capacities().empty()) drop(3);
  if (problem.demands().empty()) drop(2);
  return table;
}

struct DistanceSummary {
  double mean;
  double mean_by_demand;
  double greatest;
};

// All are NaN unless every customer's distance is known.
DistanceSummary summarise_distances(const Answer& answer) {
  const std::vector<double> distances = distances_of(answer.problem, answer.assignment);
  double sum = 0;
  double weighted = 0;
  double demand = 0;
  for (int customer = 0; customer < std::ssize(distances); ++customer) {
    sum += distances[customer];
    weighted += distances[customer] * answer.problem.demand(customer);
    demand += answer.problem.demand(customer);
  }
  if (!std::isfinite(sum)) return {not_a_number, not_a_number, not_a_number};
  return {to_digits(sum / double(distances.size()), 12), to_digits(weighted / demand, 12),
          std::ranges::max(distances)};
}

std::string distance_text(const DistanceSummary& distances, const std::string& unit) {
  const auto length = [&](double value, int digits) {
    return fmt::format("{}{}{}", to_digits(value, digits), unit.empty() ? "" : " ", unit);
  };
  const bool demands_matter = std::abs(distances.mean_by_demand - distances.mean) > 0;
  return fmt::format(
      "mean {}{}, greatest {}", length(distances.mean, 6),
      demands_matter ? fmt::format(" ({} weighted by demand)", length(distances.mean_by_demand, 6))
                     : "",
      length(distances.greatest, 12));
}

std::vector<std::string> notices_of(const Answer& answer) {
  std::vector<std::string> notices = answer.problem.notices();
  if (std::string overload = overload_warning(answer); !overload.empty())
    notices.insert(notices.begin(), std::move(overload));
  return notices;
}

Json summary_of(const Answer& answer) {
  const DistanceSummary distances = summarise_distances(answer);
  const std::string& unit = answer.problem.distances().unit;
  return {{"instance", answer.instance},
          {"algorithm", answer.algorithm},
          {"seed", answer.seed},
          {"cost", answer.cost},
          {"proven_optimal", answer.proven_optimal},
          {"lower_bound", answer.lower_bound.value_or(not_a_number)},
          {"gap_percent", gap_to_bound(answer)},
          {"reference", answer.reference ? answer.reference->value : not_a_number},
          {"iterations", answer.iterations},
          {"evaluations", answer.evaluations},
          {"preparation_seconds", answer.preparation_seconds},
          {"best_seconds", answer.best_seconds},
          {"seconds", answer.seconds},
          {"mean_distance", distances.mean},
          {"mean_distance_by_demand", distances.mean_by_demand},
          {"greatest_distance", distances.greatest},
          {"distance_unit", unit.empty() ? Json() : Json(unit)}};
}

}  // namespace

double gap_to_bound(const Solution& solution) {
  if (solution.proven_optimal || solution.cost == solution.lower_bound) return 0;
  return 100 * (solution.cost - solution.lower_bound.value_or(not_a_number)) / solution.cost;
}

std::string first_few(std::size_t count, const std::function<std::string(std::size_t)>& name) {
  constexpr std::size_t room = 48;
  std::string text;
  for (std::size_t k = 0; k < count; ++k) {
    if (text.size() > room) return fmt::format("{} and {} more", text, count - k);
    text += (k == 0 ? "" : ", ") + name(k);
  }
  return text;
}

std::vector<SiteAccount> site_accounts(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  std::vector<std::vector<int>> served(problem.sites());
  int next = 0;
  for (const int site : answer.assignment) served[site].push_back(next++);
  std::vector<SiteAccount> accounts;
  for (const int site : answer.open_sites) {
    long double demand = 0;
    for (const int customer : served[site]) demand += problem.demand(customer);
    accounts.push_back({site, served[site], to_digits(double(demand), 15),
                        problem.capacities().empty() ? HUGE_VAL : problem.capacities()[site],
                        problem.fixed_cost(site), problem.service_cost(site, served[site])});
  }
  return accounts;
}

std::string overload_warning(const Answer& answer) {
  if (answer.problem.capacities().empty()) return "";
  const std::vector<SiteAccount> accounts = site_accounts(answer);
  const std::vector<std::string> labels = site_labels(answer);
  std::vector<std::string> overloaded;
  for (std::size_t k = 0; k < accounts.size(); ++k) {
    if (accounts[k].demand <= accounts[k].capacity) continue;
    overloaded.push_back(fmt::format("{} serves {} with a capacity of {}", in_quotes(labels[k]),
                                     accounts[k].demand, accounts[k].capacity));
  }
  if (overloaded.empty()) return "";
  return fmt::format("the search doesn't keep to capacities, and its answer exceeds that of {}: {}",
                     counted(std::ssize(overloaded), "site"), listed(overloaded));
}

std::string solution_text(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  const double bound = answer.lower_bound.value_or(not_a_number);
  std::string text;
  const auto line = [&](const char* title, const std::string& value) {
    text += fmt::format("{:<13}{}\n", title, value);
  };
  line("Instance", fmt::format("{} ({}, {})", answer.instance, counted(problem.sites(), "site"),
                               counted(problem.customers(), "customer")));
  line("Read as", problem.read_as());
  if (const std::optional<SiteCount>& count = problem.count())
    line("Count", (count->is_exact ? "exactly " : "at most ") + counted(count->number, "site"));
  line("Algorithm", fmt::format("{}, seed {}", answer.algorithm, answer.seed));
  line("Cost", fmt::format("{}{}", answer.cost, answer.proven_optimal ? " (proven optimal)" : ""));
  if (!answer.proven_optimal && answer.lower_bound) {
    line("Lower bound", fmt::format("{} (gap {:.3g} %)", bound, gap_to_bound(answer)));
  }
  if (answer.proven_optimal && bound < answer.cost) {
    line("Lower bound", fmt::format("{} (costs were rounded, so the proof holds to within {:.2g})",
                                    bound, answer.cost - bound));
  }
  if (answer.reference) line("Reference", reference_text(answer.cost, *answer.reference));
  const std::vector<std::string> labels = site_labels(answer);
  line("Open sites", join(labels, ", ") + (problem.has_names() ? "" : " (counted from 0)"));
  if (const DistanceSummary distances = summarise_distances(answer); !std::isnan(distances.mean))
    line("Distance", distance_text(distances, problem.distances().unit));
  line("Seconds", fmt::format("{:.3f} to prepare, {:.3f} to the best, {:.3f} of search",
                              answer.preparation_seconds, answer.best_seconds, answer.seconds));
  return wrapped(text, terminal_width()) + '\n' + render_text(sites_table(answer, labels));
}

std::string solution_json(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  const std::vector<int>& assignment = answer.assignment;
  Json json = summary_of(answer);
  json["open_sites"] = answer.open_sites;
  json["assignment"] = assignment;
  if (problem.has_names()) {
    json["open_site_names"] = site_names(problem, answer.open_sites);
    json["assignment_names"] = site_names(problem, assignment);
    for (int customer = 0; customer < std::ssize(assignment); ++customer) {
      json["customer_names"].push_back(problem.customer_name(customer));
    }
  }
  json["read_as"] = problem.read_as();
  json["notices"] = notices_of(answer);
  for (const SiteAccount& account : site_accounts(answer)) {
    json["by_site"].push_back({{"site", account.site},
                               {"name", problem.site_name(account.site)},
                               {"stays_open", problem.status(account.site) == SiteStatus::open},
                               {"customers", account.customers},
                               {"demand", account.demand},
                               {"capacity", account.capacity},
                               {"fixed_cost", account.fixed_cost},
                               {"service_cost", account.service_cost}});
  }
  std::string text = json_text(json);
  text.back() = ',';
  return text + R"("by_customer":)" + customer_rows(answer).json() + "}\n";
}

std::string solution_tables(const Answer& answer) {
  Json summary = summary_of(answer);
  summary["read_as"] = answer.problem.read_as();
  summary["notices"] = notices_of(answer);
  return fmt::format(R"({{"customers":{},"sites":{},"summary":{}}})", customer_rows(answer).json(),
                     site_rows(answer).json(), json_text(summary));
}

}  // namespace uflab
