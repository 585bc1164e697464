#include "harness/user_code/command_line.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/format.h>

#include "harness/user_code/cost_units.hpp"
#include "harness/user_code/placeholders.hpp"
#include "io/formats/formats.hpp"

namespace uflab {
namespace {

constexpr const char* instance_file = "instance.txt";

// Few programs read "inf", so a pair that can't be used has the finite cost that C++ sees.
std::string orlib_text(const ScaledProblem& problem) {
  const CostUnits units = units_of(problem);
  InputCosts costs;
  for_each_cost(problem.instance(), [&](Cost cost) {
    const bool is_fixed = std::ssize(costs.fixed) < problem.sites();
    (is_fixed ? costs.fixed : costs.service).push_back(units.finite_value(cost));
  });
  return format_instance(costs, "orlib", "");
}

}  // namespace

std::vector<std::string> command_line(const ExternalRun& call,
                                      const std::filesystem::path& scratch) {
  std::map<std::string, Value> values = call.values;
  values["instance"] = (scratch / instance_file).string();
  values["scratch"] = values["channel"] = scratch.string();
  values["seed"] = call.short_seed();
  values["replication"] = std::int64_t{call.replication};
  values["iterations"] = call.limits.iterations;
  values["evaluations"] = call.limits.evaluations;
  values["seconds"] = call.limits.seconds;
  // A user's parameter of one of these two names keeps its value.
  values.emplace("min_count", std::int64_t{call.prepared.index().count().least});
  values.emplace("max_count", std::int64_t{call.prepared.index().count().most});
  return fill_placeholders(call.external.command,
                           [&](const std::string& name) { return value_text(values.at(name)); });
}

void write_instance_file(const IndexedProblem& prepared, const std::filesystem::path& scratch) {
  const auto& text = std::any_cast<const std::string&>(prepared.preparations.get(
      {"", {{"for", std::string("command")}}}, [&] { return orlib_text(prepared.problem); }));
  std::ofstream file(scratch / instance_file, std::ios::binary);
  if (!file.write(text.data(), std::ssize(text)).flush()) {
    throw std::system_error(errno, std::generic_category(),
                            "can't write the instance in " + scratch.parent_path().string());
  }
}

}  // namespace uflab
