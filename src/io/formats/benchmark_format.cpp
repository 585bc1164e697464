// The OR-Library and UflLib simple formats: streams of numbers after a header with the size.

#include <algorithm>
#include <cmath>

#include "io/formats/layouts.hpp"
#include "support/memory.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

struct Header {
  /// The rest of the file, starting at the line that has the size.
  std::string_view text;
  std::int64_t line = 1;
  bool has_file_line = false;
  bool has_commas = false;
  std::int64_t words = 0;
};

// Skips empty lines and titles. A title is a line whose first or second word isn't a number.
std::optional<Header> find_header(std::string_view text) {
  Header header{.text = text};
  for (int titles = 0; titles < 20 && !header.text.empty(); ++header.line) {
    const std::string_view line = header.text.substr(0, header.text.find('\n'));
    Words words(line, 0, true);
    const std::string_view first = words.next();
    const std::string_view second = words.next();
    if (looks_like_number(first) && (second.empty() || looks_like_number(second))) {
      header.has_commas =
          !second.empty() && std::find(first.data(), second.data(), ',') != second.data();
      header.words = Words(line, 0, header.has_commas).count_rest();
      return header;
    }
    header.has_file_line |= lower(first).starts_with("file:");
    titles += first.empty() ? 0 : 1;
    header.text.remove_prefix(std::min(line.size() + 1, header.text.size()));
  }
  return std::nullopt;
}

class BenchmarkReader {
 public:
  BenchmarkReader(const Header& header, const std::string& source, Parsing& parsing)
      : source_(source),
        parsing_(parsing),
        words_(header.text, header.line, header.has_commas),
        costs_(source, ' ') {
    sites_ = whole_number("the number of sites");
    customers_ = whole_number("the number of customers");
    check_size(sites_, customers_, place());
    // A wrong header must not make us reserve more costs than the file could hold.
    const std::size_t most_costs = words_.bytes_left() / 2;
    if (sites_ * customers_ <= std::int64_t(most_costs)) check_room(sites_, customers_, place());
    reserve_table(draft_.service, std::min<std::size_t>(sites_ * customers_, most_costs));
    simple_ =
        layout_.empty() &&
        (header.has_file_line ||
         (header.words == 3 && words_.count_rest() != 2 * sites_ + customers_ * (sites_ + 1)));
  }

  Draft read() {
    const Words numbers = words_;
    const bool site_major = layout_ == "site-major";
    if (simple_) {
      read_simple();
    } else if (site_major) {
      read_site_major();
    } else {
      read_orlib();
    }
    if (const std::string_view extra = words_.next(); !extra.empty()) {
      throw InputError("{}: too many numbers: {} comes after the last cost of {}", place(),
                       in_quotes(extra), shape());
    }
    parsing_.finish(costs_, source_);
    if (!simple_ && !site_major && (!records_start_lines_ || demands_could_end_a_line(numbers)))
      check_line_breaks(numbers, sites_, customers_, source_, parsing_);
    draft_.sites.count = sites_;
    draft_.customers.count = customers_;
    if (!simple_ && !site_major) transpose();
    draft_.read_as = fmt::format("the {} format{}", format_name(),
                                 simple_ ? "" : "; capacities and demands aren't used");
    return std::move(draft_);
  }

 private:
  std::string place() const { return fmt::format("{}:{}", source_, words_.line()); }

  // In Holmberg's layout the costs start a line, after the sites and all the demands.
  bool demands_could_end_a_line(Words numbers) const {
    for (std::int64_t k = 0; k < 2 * sites_ + customers_; ++k) numbers.next();
    return numbers.at_line_end();
  }

  std::string shape() const {
    return fmt::format("{} and {} in the {} format", counted(sites_, "site"),
                       counted(customers_, "customer"), format_name());
  }

  std::string_view format_name() const {
    return simple_ ? "UflLib simple" : layout_ == "site-major" ? "site-major" : "OR-Library";
  }

  std::string_view word() {
    const std::string_view word = words_.next();
    if (word.empty() && customers_ == 0) {
      throw InputError("{}: too few numbers: the file ends within its header", place());
    }
    if (word.empty()) {
      throw InputError("{}: too few numbers: the file ends after {} of the {} service costs of {}",
                       place(), draft_.service.size(), sites_ * customers_, shape());
    }
    return word;
  }

  std::int64_t whole_number(std::string_view what) {
    const std::string_view text = word();
    if (const std::optional<std::int64_t> number = whole_number_in(text)) return *number;
    throw InputError("{}: expected {}, a whole number, but found {}", place(), what,
                     in_quotes(text));
  }

  void read_fixed_cost() {
    const std::string_view text = word();
    costs_.append(draft_.sites.fixed, text, words_.line());
    if (std::isinf(draft_.sites.fixed.back()))
      throw InputError("{}: a fixed cost is infinite", place());
  }

  void read_service_costs(std::int64_t count) {
    while ((count -= words_.take_plain_costs(costs_, count, draft_.service)) > 0) {
      const std::string_view text = word();
      costs_.append(draft_.service, text, words_.line());
      --count;
    }
  }

  void skip_unused(std::string_view what) {
    records_start_lines_ &= words_.at_line_end();
    const std::string_view text = word();
    if (looks_like_number(text) || lower(text) == what) return;
    throw InputError("{}: expected a {}, but {} is not a number", place(), what, in_quotes(text));
  }

  void read_simple() {
    if (const std::int64_t limit = whole_number("the most open sites, or 0"); limit != 0)
      draft_.count = {std::min(limit, sites_), false};
    for (std::int64_t site = 1; site <= sites_; ++site) {
      if (const std::int64_t found = whole_number("a site's number"); found != site) {
        throw InputError(
            "{}: expected site number {} but found {}; has the site before too few or too many "
            "numbers?",
            place(), site, found);
      }
      read_fixed_cost();
      read_service_costs(customers_);
    }
  }

  void read_sites() {
    for (std::int64_t site = 0; site < sites_; ++site) {
      skip_unused("capacity");
      read_fixed_cost();
    }
  }

  void read_site_major() {
    read_sites();
    for (std::int64_t customer = 0; customer < customers_; ++customer) skip_unused("demand");
    read_service_costs(sites_ * customers_);
  }

  void read_orlib() {
    read_sites();
    for (std::int64_t customer = 0; customer < customers_; ++customer) {
      skip_unused("demand");
      read_service_costs(sites_);
    }
  }

  // Copies a few customers at a time, so that both the source and the target stay in the cache.
  void transpose() {
    constexpr std::int64_t band = 32;
    std::vector<double> by_site;
    reserve_table(by_site, draft_.service.size());
    by_site.resize(draft_.service.size());
    for (std::int64_t first = 0; first < customers_; first += band) {
      for (std::int64_t site = 0; site < sites_; ++site) {
        for (std::int64_t k = first; k < std::min(first + band, customers_); ++k) {
          by_site[site * customers_ + k] = draft_.service[k * sites_ + site];
        }
      }
    }
    draft_.service = std::move(by_site);
  }

  const std::string& source_;
  Parsing& parsing_;
  const std::string& layout_ = parsing_.reading.layout;
  Words words_;
  CostReader costs_;
  Draft draft_{source_, source_};
  std::int64_t sites_ = 0;
  std::int64_t customers_ = 0;
  bool simple_ = false;
  bool records_start_lines_ = true;
};

}  // namespace

std::optional<Size> benchmark_size(std::string_view text) {
  const std::optional<Header> header = find_header(text);
  if (!header) return std::nullopt;
  Words words(header->text, header->line, header->has_commas);
  const std::optional<std::int64_t> sites = whole_number_in(words.next());
  const std::optional<std::int64_t> customers = whole_number_in(words.next());
  return sites && customers ? std::optional(Size{*sites, *customers}) : std::nullopt;
}

Draft read_benchmark(const Source& source, Parsing& parsing) {
  const std::optional<Header> header = find_header(source.text);
  if (!header) throw InputError("{}:1: not an instance. {}", source.name, what_is_read);
  return BenchmarkReader(*header, source.name, parsing).read();
}

}  // namespace uflab
