#include "io/formats/formats.hpp"

#include <cmath>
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

void append_site(std::string& text, char separator, const InputCosts& sheet, std::size_t site) {
  append_cost(text, separator, sheet.fixed[site]);
  for (std::size_t customer = 0; customer < sheet.customers(); ++customer) {
    append_cost(text, separator, sheet.at(site, customer));
  }
  text += '\n';
}

std::string format_orlib(const InputCosts& sheet) {
  std::string text = fmt::format("{} {}\n", sheet.sites(), sheet.customers());
  for (const double cost : sheet.fixed) text += fmt::format("0 {}\n", cost);
  for (std::size_t customer = 0; customer < sheet.customers(); ++customer) {
    text += '1';
    for (std::size_t site = 0; site < sheet.sites(); ++site) {
      append_cost(text, site == 0 ? '\n' : ' ', sheet.at(site, customer));
    }
    text += '\n';
  }
  return text;
}

std::string format_simple(const InputCosts& sheet, const std::string& name) {
  std::string text = fmt::format("FILE: {}\n{} {} 0\n", name.substr(0, name.find_first_of("\r\n")),
                                 sheet.sites(), sheet.customers());
  for (std::size_t site = 0; site < sheet.sites(); ++site) {
    text += std::to_string(site + 1);
    append_site(text, ' ', sheet, site);
  }
  return text;
}

std::string format_csv(const InputCosts& sheet) {
  const bool named = !sheet.site_names.empty();
  std::string text = "site,fixed cost";
  for (std::size_t customer = 0; customer < sheet.customers(); ++customer) {
    text += ',' + (named ? csv_text(sheet.customer_names[customer]) : std::to_string(customer));
  }
  text += sheet.statuses.empty() ? "\n" : ",status\n";
  for (std::size_t site = 0; site < sheet.sites(); ++site) {
    text += named ? csv_text(sheet.site_names[site]) : std::to_string(site);
    append_site(text, ',', sheet, site);
    if (sheet.statuses.empty()) continue;
    text.back() = ',';
    text += status_name(sheet.status(site));
    text += '\n';
  }
  return text;
}

}  // namespace

const char* status_name(SiteStatus status) {
  return status == SiteStatus::free ? "free" : status == SiteStatus::open ? "open" : "closed";
}

std::string format_instance(const InputCosts& sheet, const std::string& format,
                            const std::string& name) {
  if (format == "orlib") return format_orlib(sheet);
  return format == "csv" ? format_csv(sheet) : format_simple(sheet, name);
}

}  // namespace uflab
