// A solution as GeoJSON (RFC 7946).

#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/formats/formats.hpp"
#include "io/solution/answer_rows.hpp"
#include "support/json_text.hpp"

namespace uflab {
namespace {

using Json = nlohmann::ordered_json;

std::string text_of(const Position& position) {
  return fmt::format("[{},{}]", position.x, position.y);
}

std::string point(const Position& position) {
  return R"("type":"Point","coordinates":)" + text_of(position);
}

// The format has a line cut in two where it crosses the date line.
std::string line(Position from, Position to, bool on_globe) {
  // On the date line itself, a place can be on the other's side of it.
  if (on_globe && std::abs(from.x) == 180) from.x = std::copysign(180, to.x);
  if (on_globe && std::abs(to.x) == 180) to.x = std::copysign(180, from.x);
  if (!on_globe || std::abs(to.x - from.x) <= 180)
    return fmt::format(R"("type":"LineString","coordinates":[{},{}])", text_of(from), text_of(to));
  const double edge = std::copysign(180, from.x);
  const double y = from.y + (to.y - from.y) * (edge - from.x) / (to.x + 2 * edge - from.x);
  return fmt::format(R"("type":"MultiLineString","coordinates":[[{},{}],[{},{}]])", text_of(from),
                     text_of(Position{edge, y}), text_of(Position{-edge, y}), text_of(to));
}

Json json_of(const AnswerRows::Field& field) {
  return std::visit(
      []<typename Type>(const Type& value) {
        if constexpr (std::is_same_v<Type, std::monostate>) {
          return Json();
        } else {
          return Json(value);
        }
      },
      field);
}

}  // namespace

std::string solution_geojson(const Answer& answer) {
  const ScaledProblem& problem = answer.problem;
  const Geography& geography = problem.geography();
  std::string text = json_text(Json{{"type", "FeatureCollection"},
                                    {"name", answer.instance},
                                    {"cost", answer.cost},
                                    {"proven_optimal", answer.proven_optimal},
                                    {"on_globe", geography.on_globe}});
  text.back() = ',';
  text += R"("features":[)";
  const auto add = [&](const std::string& geometry, const Json& properties) {
    text += fmt::format(R"({}{{"type":"Feature","geometry":{{{}}},"properties":{}}})",
                        text.ends_with('[') ? "\n" : ",\n", geometry, json_text(properties));
  };

  std::vector<std::optional<SiteAccount>> accounts(geography.sites.size());
  for (SiteAccount& account : site_accounts(answer)) accounts[account.site] = std::move(account);
  for (int site = 0; site < std::ssize(accounts); ++site) {
    const SiteAccount account = accounts[site].value_or(SiteAccount{});
    const Origins& origins = problem.site_origins();
    add(point(geography.sites[site]), {{"kind", "site"},
                                       {"name", problem.site_name(site)},
                                       {"open", accounts[site].has_value()},
                                       {"status", status_name(problem.status(site))},
                                       {"customers", account.customers.size()},
                                       {"demand", account.demand},
                                       {"fixed_cost", problem.fixed_cost(site)},
                                       {"service_cost", account.service_cost},
                                       {"row", json_of(row_of(origins, site))},
                                       {"line", json_of(line_of(origins, site))},
                                       {"id", json_of(id_of(origins, site))}});
  }
  const AnswerRows rows = customer_rows(answer);
  const std::vector<int>& serving = answer.assignment;
  for (int customer = 0; customer < std::ssize(serving); ++customer) {
    const int site = serving[customer];
    Json properties{{"kind", "customer"},
                    {"name", problem.customer_name(customer)},
                    {"site", problem.site_name(site)},
                    {"site_number", site},
                    {"demand", problem.demand(customer)},
                    {"service_cost", problem.service_cost(site, {&customer, 1})}};
    // The first three fields are the name, the site and the cost, which have their own names here.
    const std::vector<AnswerRows::Field> fields = rows.row(customer);
    for (std::size_t k = 3; k < fields.size(); ++k) properties[rows.names[k]] = json_of(fields[k]);
    add(point(geography.customers[customer]), properties);
    properties["kind"] = "service";
    add(line(geography.sites[site], geography.customers[customer], geography.on_globe), properties);
  }
  return text + "\n]}\n";
}

}  // namespace uflab
