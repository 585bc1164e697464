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

// Under any heading, a column with only words such as "depot" and "customer" tells them apart.
bool tells_kinds(const Column& column) {
  return column.meaning.role == Role::kind ||
         (column.has_text && column.holds_kinds && column.meaning.role == Role::none);
}

class PlacesReader {
 public:
  PlacesReader(CellTable table, Columns columns, Holds holds, Parsing& parsing)
      : table_(std::move(table)),
        columns_(std::move(columns)),
        holds_(holds),
        parsing_(parsing),
        numbers_(table_.source(), table_.delimiter()) {
    choose_coordinates();
    if (holds != Holds::customers) {
      fixed_ = columns_.take_fixed_cost(parsing, true);
      statuses_ = columns_.take_statuses();
    }
    if (holds != Holds::sites) demand_ = columns_.take({Role::demand});
    columns_.notice_scale(demand_, parsing);
    if (holds == Holds::both) kind_ = take_kinds();
    if (holds != Holds::customers) may_be_site_ = take_site_flags();
    names_ = columns_.take_names(holds == Holds::customers ? Role::customer : Role::site, false);
    if (holds != Holds::both) unused_kind_ = find_first(tells_kinds);
    columns_.notice_unused(parsing);
    for (Places* places : {&draft_.sites, &draft_.customers}) {
      places->source = table_.source();
      places->on_globe = on_globe_;
      places->other_names.resize(std::max<std::size_t>(names_.size(), 1) - 1);
    }
    draft_.place = table_.heading_place();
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

  // Yes or no under a heading such as "candidate". A first column of 0 and 1 holds ids.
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

  // A shop may be a site, and a depot a customer, so in a file of one kind such a row stays.
  void notice_other_kind(const std::string& name) {
    if (!unused_kind_) return;
    const std::string_view cell = table_.cell(*unused_kind_);
    const Meaning kind = meaning_of(cell);
    if (holds_ == Holds::sites ? !kind.marks_customer() : !kind.is(Role::site)) return;
    parsing_.notice(
        table_.source(),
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
      // A customer's row that says so often has a fixed cost of 0, and a site's a demand of 0.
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
      if (idle_rows_++ == 0) first_idle_line_ = table_.line(0);
      return;
    }
    if (name.empty())
      throw InputError("{}: expected a name under {}", table_.place(), columns_.quoted(names_[0]));
    if (!is_filled(x_) && is_called_total(name)) refuse_total(name, table_.line(0));
    notice_other_kind(name);
    if (x_) read_position(*x_);
    if (is_site) {
      add(draft_.sites, site_rows_, name);
      if (fixed_) read_amount(numbers_, draft_.sites.fixed, table_, *fixed_, "fixed cost", name);
      if (!statuses_.empty()) draft_.sites.statuses.push_back(status);
    }
    if (is_customer) {
      add(draft_.customers, customer_rows_, name);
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
    parsing_.notice(table_.source(),
                    fmt::format("the {} of {} is the sum of the others; --ignore {} leaves it out",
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

  void add(Places& places, std::vector<std::size_t>& rows, const std::string& name) {
    places.add(name, table_.line(0));
    for (std::size_t k = 1; k < names_.size(); ++k)
      places.other_names[k - 1].push_back(cell_text(table_.cell(names_[k])));
    rows.push_back(rows_);
  }

  // Fractions within the range of degrees, in a patch that is far from the origin for its size.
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
      parsing_.notice(table_.source(),
                      fmt::format("{} on line {} is at latitude 0 and longitude 0, which often "
                                  "stands for an unknown place",
                                  in_quotes(places.names[k]), places.lines[k]));
      return true;
    }
    return false;
  }

  void notice_doubts() {
    const auto notice = [&](const std::string& text) { parsing_.notice(table_.source(), text); };
    if (!notice_origin(draft_.sites)) notice_origin(draft_.customers);
    if (x_ && !on_globe_ && columns_[*x_].meaning.strength != Meaning::chosen &&
        could_be_degrees()) {
      notice(fmt::format(
          "distances are straight, but the coordinates look like degrees; if so, say --column "
          "longitude={} --column latitude={}",
          shell_quote(columns_[*x_].heading), shell_quote(columns_[y_].heading)));
    }
    if (kind_ && !unknown_kind_.empty()) {
      notice(fmt::format("{} under {} is neither 'site' nor 'customer', so such a row may be both",
                         in_quotes(unknown_kind_), columns_.quoted(*kind_)));
    }
    if (idle_rows_ > 0) {
      notice(fmt::format("{} with neither a fixed cost nor a demand left out, the first on line {}",
                         counted(idle_rows_, "row"), first_idle_line_));
    }
    const auto free_sites = std::ranges::count(draft_.sites.fixed, 0.0);
    if (holds_ == Holds::both && free_sites > 0) {
      notice(counted(free_sites, "row") +
             " with a fixed cost of 0 read as sites that open for free; leave the cell empty where "
             "there is no site");
    }
    std::set<std::string_view> seen;
    for (const std::string& name : draft_.sites.names) {
      if (seen.insert(name).second) continue;
      notice("several sites are called " + in_quotes(name));
      break;
    }
  }

  CellTable table_;
  Columns columns_;
  Holds holds_;
  Parsing& parsing_;
  CostReader numbers_;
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

  /// The rows that are kept, and which of them are sites and customers.
  std::size_t rows_ = 0;
  std::vector<double> xs_;
  std::vector<double> ys_;
  std::vector<std::size_t> site_rows_;
  std::vector<std::size_t> customer_rows_;
  bool has_western_ = false;
  std::string beyond_180_;
  std::string unknown_kind_;
  std::int64_t idle_rows_ = 0;
  std::int64_t first_idle_line_ = 0;
  Draft draft_;
};

}  // namespace

Draft read_places(CellTable table, Columns columns, Holds holds, Parsing& parsing) {
  return PlacesReader(std::move(table), std::move(columns), holds, parsing).read();
}

}  // namespace uflab
