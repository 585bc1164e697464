#include "io/solution/answer_rows.hpp"

#include <fmt/compile.h>
#include <nlohmann/json.hpp>

#include "solver/problem/distances.hpp"
#include "support/csv_cells.hpp"
#include "support/json_text.hpp"

namespace uflab {
namespace {

using Field = AnswerRows::Field;

Field site_field(const ScaledProblem& problem, int site) {
  return problem.has_names() ? Field(problem.site_name(site)) : std::int64_t{site};
}

// Returns false, and appends nothing, for a text or no value.
bool append_number(std::string& text, const Field& field) {
  const auto end = std::back_inserter(text);
  if (const auto* flag = std::get_if<bool>(&field)) {
    text += *flag ? "true" : "false";
  } else if (const auto* whole = std::get_if<std::int64_t>(&field)) {
    fmt::format_to(end, FMT_COMPILE("{}"), *whole);
  } else if (const auto* number = std::get_if<double>(&field); number && std::isfinite(*number)) {
    fmt::format_to(end, FMT_COMPILE("{}"), *number);
  } else {
    return false;
  }
  return true;
}

}  // namespace

Field row_of(const Origins& origins, int place) {
  return origins.rows.empty() ? place : origins.rows[place];
}

Field line_of(const Origins& origins, int place) {
  return origins.lines.empty() ? Field() : origins.lines[place];
}

Field id_of(const Origins& origins, int place) {
  return origins.ids.empty() ? Field() : origins.ids[place];
}

std::string AnswerRows::csv() const {
  std::string text = join(names, ",") + '\n';
  for (std::size_t k = 0; k < count; ++k) {
    for (const Field& field : row(k)) {
      if (const auto* name = std::get_if<std::string>(&field)) text += csv_text(*name);
      append_number(text, field);
      text += ',';
    }
    end_line(text);
  }
  return text;
}

std::string AnswerRows::json() const {
  std::string text = "[";
  for (std::size_t k = 0; k < count; ++k) {
    const std::vector<Field> fields = row(k);
    for (std::size_t at = 0; at < fields.size(); ++at) {
      text.append(at > 0 ? ",\"" : k > 0 ? ",{\"" : "{\"").append(names[at]).append("\":");
      if (const auto* name = std::get_if<std::string>(&fields[at])) {
        text += json_text(nlohmann::json(*name));
      } else if (!append_number(text, fields[at])) {
        text += "null";
      }
    }
    text += '}';
  }
  return text + ']';
}

AnswerRows customer_rows(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  const auto row = [&, distances = distances_of(problem, answer.assignment)](std::size_t k) {
    const int customer = static_cast<int>(k);
    const int site = answer.assignment[k];
    const Origins& customers = problem.customer_origins();
    const Origins& sites = problem.site_origins();
    return std::vector<Field>{
        problem.has_names() ? Field(problem.customer_name(customer)) : std::int64_t{customer},
        site_field(problem, site),
        problem.service_cost(site, {&customer, 1}),
        row_of(customers, customer),
        line_of(customers, customer),
        id_of(customers, customer),
        problem.demand(customer),
        distances[k],
        row_of(sites, site),
        line_of(sites, site),
        id_of(sites, site)};
  };
  return {{"customer", "site", "cost", "row", "line", "id", "demand", "distance", "site_row",
           "site_line", "site_id"},
          answer.assignment.size(),
          row};
}

AnswerRows site_rows(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  const auto row = [&, accounts = site_accounts(answer)](std::size_t k) {
    const SiteAccount& account = accounts[k];
    const Origins& sites = problem.site_origins();
    return std::vector<Field>{site_field(problem, account.site),
                              row_of(sites, account.site),
                              line_of(sites, account.site),
                              id_of(sites, account.site),
                              problem.status(account.site) == SiteStatus::open,
                              std::ssize(account.customers),
                              account.demand,
                              account.capacity,
                              account.fixed_cost,
                              account.service_cost};
  };
  return {{"site", "row", "line", "id", "stays_open", "customers", "demand", "capacity",
           "fixed_cost", "service_cost"},
          answer.open_sites.size(),
          row};
}

}  // namespace uflab
