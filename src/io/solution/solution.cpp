#include "io/solution/solution.hpp"

#include <charconv>

#include <nlohmann/json.hpp>

#include "support/csv_cells.hpp"
#include "support/numbers.hpp"
#include "support/table.hpp"
#include "support/terminal.hpp"

namespace uflab {
namespace {

std::vector<std::string> site_names(const ScaledProblem& problem, const std::vector<int>& sites) {
  std::vector<std::string> names;
  names.reserve(sites.size());
  for (const int site : sites) names.push_back(problem.site_name(site));
  return names;
}

std::string reference_text(double cost, const Reference& reference) {
  const std::string text =
      fmt::format("{} ({})", reference.value, reference.optimal ? "optimal" : "best known");
  if (cost == reference.value) return text + ", reached";
  return cost < reference.value
             ? text + ", beaten"
             : fmt::format("{}, missed by {:.3g} %", text, gap_percent(cost, reference.value));
}

Table sites_table(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  Table table{{{"Site", false},
               {"Customers"},
               {"Demand"},
               {"Fixed cost"},
               {"Service cost"},
               {"Serves", false}},
              {},
              {}};
  for (const SiteAccount& account : site_accounts(answer)) {
    const auto name = [&](std::size_t k) { return problem.customer_name(account.customers[k]); };
    const bool forced = problem.status(account.site) == SiteStatus::open;
    table.rows.push_back({{{problem.site_name(account.site) + (forced ? " (stays open)" : "")},
                           {std::to_string(account.customers.size())},
                           {fmt::format("{}", account.demand)},
                           {fmt::format("{}", account.fixed_cost)},
                           {fmt::format("{}", account.service_cost)},
                           {first_few(account.customers.size(), name)}}});
  }
  if (problem.demands().empty()) {
    table.columns.erase(table.columns.begin() + 2);
    for (Table::Row& row : table.rows) row.cells.erase(row.cells.begin() + 2);
  }
  return table;
}

// So that demands of 0.1 and 0.2 come to 0.3.
double without_noise(long double sum) {
  const std::string digits = fmt::format("{:.15g}", static_cast<double>(sum));
  double value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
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
    for (const int customer : served[site])
      demand += problem.demands().empty() ? 1 : problem.demands()[customer];
    accounts.push_back({site, served[site], without_noise(demand), problem.fixed_cost(site),
                        problem.service_cost(site, served[site])});
  }
  return accounts;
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
  line("Open sites", join(site_names(problem, answer.open_sites), ", ") +
                         (problem.has_names() ? "" : " (counted from 0)"));
  line("Seconds", fmt::format("{:.3f} to prepare, {:.3f} to the best, {:.3f} of search",
                              answer.preparation_seconds, answer.best_seconds, answer.seconds));
  return wrapped(text, terminal_width()) + '\n' + render_text(sites_table(answer));
}

std::string solution_json(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  const std::vector<int>& assignment = answer.assignment;
  nlohmann::ordered_json json{
      {"instance", answer.instance},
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
      {"open_sites", answer.open_sites},
      {"assignment", assignment}};
  if (problem.has_names()) {
    json["open_site_names"] = site_names(problem, answer.open_sites);
    json["assignment_names"] = site_names(problem, assignment);
    for (int customer = 0; customer < std::ssize(assignment); ++customer) {
      json["customer_names"].push_back(problem.customer_name(customer));
    }
  }
  json["read_as"] = problem.read_as();
  json["notices"] = problem.notices();
  for (const SiteAccount& account : site_accounts(answer)) {
    json["by_site"].push_back({{"site", account.site},
                               {"name", problem.site_name(account.site)},
                               {"stays_open", problem.status(account.site) == SiteStatus::open},
                               {"customers", account.customers},
                               {"demand", account.demand},
                               {"fixed_cost", account.fixed_cost},
                               {"service_cost", account.service_cost}});
  }
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

std::string solution_csv(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  std::string text = "customer,site,cost\n";
  int customer = 0;
  for (const int site : answer.assignment) {
    append_cell(text, problem.customer_name(customer));
    append_cell(text, problem.site_name(site));
    append_cell(text, problem.service_cost(site, {&customer, 1}));
    ++customer;
    end_line(text);
  }
  return text;
}

}  // namespace uflab
