// A table with a row per place: its name, and any of coordinates, demand, fixed cost and status.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "io/formats/layouts.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// A column of words such as "depot" and "customer" gives each row's kind, whatever its heading.
bool tells_kinds(const Column& column) {
  return column.meaning.role == Role::kind ||
         (column.has_text && column.holds_kinds && column.meaning.role == Role::none);
}

class PlacesReader {
 public:
  PlacesReader(Columns columns, Holds holds) : columns_(std::move(columns)), holds_(holds) {
    choose_coordinates();
    if (holds != Holds::customers) {
      fixed_ = columns_.take_fixed_cost();
      statuses_ = columns_.take_statuses();
    }
    if (holds != Holds::sites) demand_ = columns_.take({Role::demand});
    columns_.notice_scale(demand_);
    if (holds == Holds::both) kind_ = take_kinds();
    if (holds != Holds::customers) may_be_site_ = take_site_flags();
    names_ = columns_.take_names(holds == Holds::customers ? Role::customer : Role::site, false);
    if (holds != Holds::both) unused_kind_ = find_first(tells_kinds);
    columns_.notice_unused();
    draft_.sites.on_globe = draft_.customers.on_globe = on_globe_;
  }

  Draft read() {
    while (table_.next()) read_row();
    parsing_.finish(numbers_, table_.source());
    for (std::size_t k = 0; k < site_rows_.size() && x_; ++k)
      draft_.sites.positions.push_back({xs_[site_rows_[k]], ys_[site_rows_[k]]});
    for (std::size_t k = 0; k < customer_rows_.size() && x_; ++k)
      draft_.customers.positions.push_back({xs_[customer_rows_[k]], ys_[customer_rows_[k]]});
    check_last_row(draft_.sites, draft_.sites.fixed, "fixed cost");
    check_last_row(draft_.customers, draft_.customers.demands, "demand");
    notice_doubts();
    std::vector<std::string> parts;
    if (x_)
      parts.push_back(fmt::format("at {} and {}", columns_.quoted(on_globe_ ? y_ : *x_),
                                  columns_.quoted(on_globe_ ? *x_ : y_)));
    if (fixed_) parts.push_back("fixed costs in " + columns_.quoted(*fixed_));
    if (kind_) parts.push_back("their kinds in " + columns_.quoted(*kind_));
    if (may_be_site_) parts.push_back("sites marked in " + columns_.quoted(*may_be_site_));
    if (demand_) parts.push_back("demands in " + columns_.quoted(*demand_));
    draft_.read_as = holds_ == Holds::customers ? "customers"
                     : holds_ == Holds::sites   ? "sites"
                                                : "places";
    if (!parts.empty()) draft_.read_as += (x_ ? " " : " with ") + join(parts, ", ");
    return std::move(draft_);
  }

 private:
  void choose_coordinates() {
    on_globe_ = (columns_.has(Role::latitude) || columns_.has(Role::longitude)) &&
                !columns_.has(Role::x, Meaning::chosen);
    x_ = columns_.take({on_globe_ ? Role::longitude : Role::x});
    const std::optional<std::size_t> y = columns_.take({on_globe_ ? Role::latitude : Role::y});
    if (x_.has_value() != y.has_value()) {
      const char* missing = on_globe_ ? (x_ ? "latitude" : "longitude") : (x_ ? "y" : "x");
      throw InputError("{0}: there is {1}, but no {2}; name it with --column {2}=HEADING",
                       columns_.place(), columns_.called(x_ ? *x_ : y.value_or(0)), missing);
    }
    y_ = y.value_or(0);
  }

  std::optional<std::size_t> take_kinds() {
    if (const std::optional<std::size_t> named = columns_.take({Role::kind})) return named;
    return take_first(tells_kinds);
  }

  // Takes a column of yes and no under a heading such as "candidate". In the first column, 0 and 1
  // are more likely to be ids.
  std::optional<std::size_t> take_site_flags() {
    return take_first([&](const Column& column) {
      return column.meaning.is(Role::site) && column.meaning.strength != Meaning::chosen &&
             column.holds_flags && &column != &columns_[0] &&
             (column.has_text || (column.has_numbers && !column.counts_rows));
    });
  }

  std::optional<std::size_t> find_first(auto fits) const {
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      if (!columns_[k].taken && fits(columns_[k])) return k;
    }
    return std::nullopt;
  }

  std::optional<std::size_t> take_first(auto fits) {
    const std::optional<std::size_t> found = find_first(fits);
    if (found) columns_[*found].taken = true;
    return found;
  }

  // In a file of only sites, a row marked "shop" may still be a site, so it just gets a notice.
  void notice_other_kind(const std::string& name) {
    if (!unused_kind_) return;
    const std::string_view cell = table_.cell(*unused_kind_);
    const Meaning kind = meaning_of(cell);
    if (holds_ == Holds::sites ? !kind.marks_customer() : !kind.is(Role::site)) return;
    columns_.notice(
        fmt::format("every row is read as a {}, though {} on line {} has {} under {}; --ignore {} "
                    "confirms that",
                    holds_ == Holds::sites ? "site" : "customer", in_quotes(name), table_.line(0),
                    in_quotes(cell_text(cell)), columns_.quoted(*unused_kind_),
                    shell_quote(columns_[*unused_kind_].heading)));
    unused_kind_.reset();
  }

  bool may_be_site() const {
    if (!may_be_site_) return true;
    const std::string_view cell = table_.cell(*may_be_site_);
    if (cell.empty()) return false;
    if (const std::optional<bool> said = yes_or_no(cell)) return *said;
    throw InputError("{}: expected yes or no under {}, but found {}", table_.place(),
                     columns_.quoted(*may_be_site_), in_quotes(cell));
  }

  bool is_filled(std::optional<std::size_t> column) const {
    return column && !table_.cell(*column).empty();
  }

  void read_row() {
    const std::string name =
        names_.empty() ? std::to_string(rows_) : cell_text(table_.cell(names_[0]));
    if (!parsing_.reading.ignore.empty() && parsing_.meaning(name).role == Role::ignored) return;
    bool is_site = holds_ != Holds::customers;
    bool is_customer = holds_ != Holds::sites;
    if (holds_ == Holds::both) {
      const Meaning kind = kind_ ? meaning_of(table_.cell(*kind_)) : Meaning{};
      if (is_filled(kind_) && unknown_kind_.empty() && !kind.is_kind())
        unknown_kind_ = cell_text(table_.cell(*kind_));
      // The kind decides, since customers often have a fixed cost of 0, and sites a demand of 0.
      is_site = !kind.marks_customer() && (!fixed_ || is_filled(fixed_) || kind.is(Role::site));
      is_customer = demand_ ? is_filled(demand_) || kind.is(Role::customer) : !kind.is(Role::site);
      if (kind.is(Role::site) && demand_ && table_.cell(*demand_) == "0") is_customer = false;
    }
    if (!may_be_site()) {
      if (!is_customer) return;
      is_site = false;
    }
    const SiteStatus status = read_status(table_, columns_, statuses_);
    if (status == SiteStatus::open && !is_site)
      throw InputError("{}: {} must stay open, but has no fixed cost", table_.place(),
                       in_quotes(name));
    if (!is_site && !is_customer) {
      if (unused_rows_++ == 0) first_unused_line_ = table_.line(0);
      return;
    }
    if (name.empty())
      throw InputError("{}: expected a name under {}", table_.place(), columns_.quoted(names_[0]));
    if (!is_filled(x_) && is_called_total(name)) refuse_total(name, table_.line(0));
    notice_other_kind(name);
    if (x_) read_position(*x_);
    if (is_site) {
      add_place(draft_.sites, name, table_, names_);
      site_rows_.push_back(rows_);
      if (fixed_) read_amount(numbers_, draft_.sites.fixed, table_, *fixed_, "fixed cost", name);
      if (!statuses_.empty()) draft_.sites.statuses.push_back(status);
    }
    if (is_customer) {
      add_place(draft_.customers, name, table_, names_);
      customer_rows_.push_back(rows_);
      if (demand_)
        read_amount(numbers_, draft_.customers.demands, table_, *demand_, "demand", name);
    }
    ++rows_;
  }

  bool is_called_total(const std::string& name) { return parsing_.meaning(name).is(Role::total); }

  void refuse_total(const std::string& name, std::int64_t line) const {
    throw InputError("{}:{}: {} looks like a total; leave it out with --ignore {}", table_.source(),
                     line, in_quotes(name), shell_quote(name));
  }

  // A spreadsheet's row of totals may add up the coordinates too, and so pass for a place.
  void check_last_row(const Places& places, const std::vector<double>& amounts, const char* noun) {
    if (amounts.size() < 2) return;
    const double others = std::accumulate(amounts.begin(), amounts.end() - 1, 0.0);
    if (!(std::abs(others - amounts.back()) < 1e-6 * others)) return;
    const std::string& name = places.names.back();
    if (is_called_total(name)) refuse_total(name, places.lines.back());
    if (amounts.size() < 3) return;
    columns_.notice(fmt::format("the {} of {} is the sum of the others; --ignore {} leaves it out",
                                noun, in_quotes(name), shell_quote(name)));
  }

  void read_position(std::size_t x) {
    const std::int64_t line = table_.line(0);
    if (!on_globe_) {
      numbers_.append_coordinate(xs_, table_.cell(x), line);
      numbers_.append_coordinate(ys_, table_.cell(y_), line);
      return;
    }
    ys_.push_back(numbers_.read_degrees(table_.cell(y_), line, "latitude", "NS", -90, 90));
    const double east = numbers_.read_degrees(table_.cell(x), line, "longitude", "EW", -180, 360);
    // Longitudes go from -180 to 180, or from 0 to 360. A table that does both has a mistake.
    has_western_ |= east < 0;
    if (east > 180 && beyond_180_.empty())
      beyond_180_ = fmt::format("{}: the longitude {}", table_.place(), in_quotes(table_.cell(x)));
    if (has_western_ && !beyond_180_.empty())
      throw InputError("{} isn't between -180 and 180", beyond_180_);
    xs_.push_back(east > 180 ? east - 360 : east);
  }

  // x and y look like degrees if they are in range, have fractions, and cluster far from (0, 0).
  bool could_be_degrees() const {
    if (xs_.size() < 3) return false;
    const auto [west, east] = std::ranges::minmax(xs_);
    const auto [south, north] = std::ranges::minmax(ys_);
    const double width = std::max(-west, east);
    const double height = std::max(-south, north);
    return std::max(width, height) <= 180 && std::min(width, height) <= 90 &&
           std::max({west, -east, south, -north}) > std::max(east - west, north - south) &&
           std::ranges::any_of(xs_, [](double x) { return x != std::floor(x); });
  }

  bool notice_origin(const Places& places) {
    for (std::size_t k = 0; k < places.positions.size() && on_globe_; ++k) {
      if (places.positions[k].x != 0 || places.positions[k].y != 0) continue;
      columns_.notice(
          fmt::format("{} on line {} is at latitude 0 and longitude 0, which often "
                      "stands for an unknown place",
                      in_quotes(places.names[k]), places.lines[k]));
      return true;
    }
    return false;
  }

  void notice_doubts() {
    if (!notice_origin(draft_.sites)) notice_origin(draft_.customers);
    if (x_ && !on_globe_ && columns_[*x_].meaning.strength != Meaning::chosen &&
        could_be_degrees()) {
      columns_.notice(fmt::format(
          "distances are straight, but the coordinates look like degrees; if so, say --column "
          "longitude={} --column latitude={}",
          shell_quote(columns_[*x_].heading), shell_quote(columns_[y_].heading)));
    }
    if (kind_ && !unknown_kind_.empty()) {
      columns_.notice(
          fmt::format("{} under {} is neither 'site' nor 'customer', so such a row may be both",
                      in_quotes(unknown_kind_), columns_.quoted(*kind_)));
    }
    if (unused_rows_ > 0) {
      columns_.notice(
          fmt::format("{} with neither a fixed cost nor a demand left out, the first on line {}",
                      counted(unused_rows_, "row"), first_unused_line_));
    }
    const auto free_sites = std::ranges::count(draft_.sites.fixed, 0.0);
    if (holds_ == Holds::both && free_sites > 0) {
      columns_.notice(
          counted(free_sites, "row") +
          " with a fixed cost of 0 read as sites that open for free; leave the cell empty where "
          "there is no site");
    }
    std::set<std::string_view> seen;
    for (const std::string& name : draft_.sites.names) {
      if (seen.insert(name).second) continue;
      columns_.notice("several sites are called " + in_quotes(name));
      break;
    }
  }

  Columns columns_;
  Holds holds_;
  CellTable table_ = columns_.table();
  Parsing& parsing_ = columns_.parsing();
  CostReader numbers_{table_.source(), table_.delimiter()};
  bool on_globe_ = false;
  std::optional<std::size_t> x_;
  std::size_t y_ = 0;
  std::optional<std::size_t> fixed_;
  std::optional<std::size_t> demand_;
  std::optional<std::size_t> kind_;
  std::optional<std::size_t> unused_kind_;
  std::optional<std::size_t> may_be_site_;
  std::vector<std::size_t> statuses_;
  std::vector<std::size_t> names_;

  /// The number of rows kept so far. `site_rows_` and `customer_rows_` index `xs_` and `ys_`.
  std::size_t rows_ = 0;
  std::vector<double> xs_;
  std::vector<double> ys_;
  std::vector<std::size_t> site_rows_;
  std::vector<std::size_t> customer_rows_;
  bool has_western_ = false;
  std::string beyond_180_;
  std::string unknown_kind_;
  std::int64_t unused_rows_ = 0;
  std::int64_t first_unused_line_ = 0;
  Draft draft_{table_.source(), columns_.place()};
};

}  // namespace

Draft read_places(Columns columns, Holds holds) {
  return PlacesReader(std::move(columns), holds).read();
}

}  // namespace uflab
