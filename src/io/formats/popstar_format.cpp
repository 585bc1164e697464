// POPSTAR's format: "p CUSTOMERS SITES", "a CUSTOMER SITE COST" and "f SITE COST", counted from 1.

#include <algorithm>
#include <cmath>

#include "io/formats/layouts.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Finds the line "p CUSTOMERS SITES", and leaves `words` at its end.
std::optional<Size> read_size(Words& words) {
  for (int titles = 0; titles < 20; words.skip_line()) {
    const std::string first = lower(words.next());
    if (first.empty() || looks_like_number(first)) break;
    titles += first == "c" ? 0 : 1;
    if (first != "p" || words.at_line_end()) continue;
    const std::optional<std::int64_t> customers = whole_number_in(words.next());
    if (!customers || words.at_line_end()) continue;
    if (const std::optional<std::int64_t> sites = whole_number_in(words.next()))
      return Size{*sites, *customers};
  }
  return std::nullopt;
}

class PopstarReader {
 public:
  explicit PopstarReader(const Source& source)
      : source_(source.name), words_(source.text, 1, false), numbers_(source.name, ' ') {}

  Draft read(Parsing& parsing) {
    const Size size = read_size(words_).value_or(Size{});
    end_line();
    Draft draft(source_, place());
    draft.read_as = "POPSTAR's format";
    check_size(size.sites, size.customers, draft.place);
    // Each customer needs a line, so a short file can't be right. Check that before allocating.
    if (size.customers > std::int64_t(words_.bytes_left()))
      throw InputError("{}: too few lines for {} customers", place(), size.customers);
    if (size.sites > max_matrix_sites + std::int64_t(words_.bytes_left()))
      throw InputError("{}: too few lines for {} sites", place(), size.sites);
    number(draft.sites, size.sites);
    number(draft.customers, size.customers);
    std::vector<std::int64_t> fixed_at(size.sites, -1);
    for (std::string kind; !(kind = lower(words_.next())).empty(); end_line()) {
      if (kind == "a") {
        const std::uint32_t customer = index("customer", size.customers);
        pairs_.push_back({index("site", size.sites), customer, words_.line()});
        numbers_.append(costs_, word(), words_.line());
      } else if (kind == "f") {
        std::int64_t& at = fixed_at[index("site", size.sites)];
        if (at >= 0) throw InputError("{}: this site has a fixed cost already", place());
        at = std::ssize(fixed_);
        numbers_.append(fixed_, word(), words_.line());
        if (std::isinf(fixed_.back())) throw InputError("{}: a fixed cost is infinite", place());
      } else if (kind == "c") {
        words_.skip_line();
      } else {
        throw InputError("{}: in POPSTAR's format a line starts with a, f or c, not {}", place(),
                         in_quotes(kind));
      }
    }
    parsing.finish(numbers_, source_);
    for (std::int64_t site = 0; site < size.sites && !fixed_.empty(); ++site) {
      if (fixed_at[site] < 0)
        throw InputError("{}: site {} has no line \"f {} COST\"", source_, site + 1, site + 1);
      draft.sites.fixed.push_back(fixed_[fixed_at[site]]);
    }
    set_pairs(draft, pairs_, costs_);
    const std::int64_t lacking =
        std::min(size.sites, size.customers) -
        std::ranges::count_if(pairs_, [](const Pair& pair) { return pair.site == pair.customer; });
    if (lacking > 0) {
      parsing.notice(
          source_,
          "a pair with no line \"a K K COST\" can't be used, though POPSTAR itself takes its cost "
          "to be 0; that goes for " +
              counted(lacking, "pair"));
    }
    return draft;
  }

 private:
  std::string place() const { return fmt::format("{}:{}", source_, words_.line()); }

  void number(Places& places, std::int64_t count) const {
    for (std::int64_t k = 1; k <= count; ++k) places.add(std::to_string(k), words_.line());
  }

  std::string_view word() {
    if (words_.at_line_end()) throw InputError("{}: too few numbers on the line", place());
    return words_.next();
  }

  void end_line() const {
    if (!words_.at_line_end()) throw InputError("{}: too many numbers on the line", place());
  }

  std::uint32_t index(const char* noun, std::int64_t count) {
    const std::string_view text = word();
    const std::int64_t value = whole_number_in(text).value_or(0);
    if (value < 1 || value > count) {
      throw InputError("{}: there is no {} {}; they go from 1 to {}", place(), noun,
                       in_quotes(text), count);
    }
    return static_cast<std::uint32_t>(value - 1);
  }

  std::string source_;
  Words words_;
  CostReader numbers_;
  std::vector<Pair> pairs_;
  std::vector<double> costs_;
  std::vector<double> fixed_;
};

}  // namespace

std::optional<Size> popstar_size(std::string_view text) {
  Words words(text.substr(0, 1 << 16), 1, false);
  return read_size(words);
}

Draft read_popstar(const Source& source, Parsing& parsing) {
  return PopstarReader(source).read(parsing);
}

}  // namespace uflab
