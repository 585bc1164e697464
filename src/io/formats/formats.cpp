#include "io/formats/formats.hpp"

#include <iterator>

#include <fmt/compile.h>
#include <fmt/format.h>

#include "support/strings.hpp"

namespace uflab {
namespace {

void append_cost(std::string& text, char separator, double cost) {
  text += separator;
  fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), cost);
}

void append_site(std::string& text, char separator, const InputCosts& input, std::size_t site) {
  append_cost(text, separator, input.fixed[site]);
  for (std::size_t customer = 0; customer < input.customers(); ++customer) {
    append_cost(text, separator, input.at(site, customer));
  }
  text += '\n';
}

std::string format_orlib(const InputCosts& input) {
  std::string text = fmt::format("{} {}\n", input.sites(), input.customers());
  for (const double cost : input.fixed) text += fmt::format("0 {}\n", cost);
  for (std::size_t customer = 0; customer < input.customers(); ++customer) {
    text += '1';
    for (std::size_t site = 0; site < input.sites(); ++site) {
      append_cost(text, site == 0 ? '\n' : ' ', input.at(site, customer));
    }
    text += '\n';
  }
  return text;
}

std::string format_simple(const InputCosts& input, const std::string& name) {
  std::string text = fmt::format("FILE: {}\n{} {} {}\n", name.substr(0, name.find_first_of("\r\n")),
                                 input.sites(), input.customers(),
                                 input.count && !input.count->is_exact ? input.count->number : 0);
  for (std::size_t site = 0; site < input.sites(); ++site) {
    text += std::to_string(site + 1);
    append_site(text, ' ', input, site);
  }
  return text;
}

std::string format_csv(const InputCosts& input) {
  const bool named = !input.site_names.empty();
  std::string text = "site,fixed cost";
  for (std::size_t customer = 0; customer < input.customers(); ++customer) {
    text += ',' + (named ? csv_text(input.customer_names[customer]) : std::to_string(customer));
  }
  text += input.statuses.empty() ? "\n" : ",status\n";
  for (std::size_t site = 0; site < input.sites(); ++site) {
    text += named ? csv_text(input.site_names[site]) : std::to_string(site);
    append_site(text, ',', input, site);
    if (input.statuses.empty()) continue;
    text.back() = ',';
    text += status_name(input.status(site));
    text += '\n';
  }
  return text;
}

}  // namespace

const char* status_name(SiteStatus status) {
  return status == SiteStatus::free ? "free" : status == SiteStatus::open ? "open" : "closed";
}

std::string format_instance(const InputCosts& input, const std::string& format,
                            const std::string& name) {
  if (format == "orlib") return format_orlib(input);
  return format == "csv" ? format_csv(input) : format_simple(input, name);
}

}  // namespace uflab
