// The one reader of tables. It goes by the reading alone, and refuses a cell that doesn't fit it.

#include <unordered_map>

#include "io/tables/table_reading.hpp"
#include "support/memory_at_hand.hpp"

namespace uflab {
namespace {

const char* noun(Role amount) { return amount == Role::fixed_cost ? "fixed cost" : "demand"; }

/// One end of the pairs of a list. Its places are numbered in the order in which they first appear.
struct ListEnd {
  Places& places;
  std::vector<std::string_view> cells = {};
  std::unordered_map<std::string_view, std::uint32_t> numbers = {};
  std::uint32_t last = 0;
  /// The fixed costs or demands of the rows that have one, and whose they are.
  std::vector<double> amounts = {};
  std::vector<std::pair<std::uint32_t, std::int64_t>> owners = {};

  std::uint32_t number_of(std::string_view cell, std::int64_t line) {
    // Most lists are sorted, so try the previous name and its successor before the hash table.
    for (std::uint32_t k = last; k < last + 2 && k < cells.size(); ++k) {
      if (cells[k].back() == cell.back() && cells[k] == cell) return last = k;
    }
    const auto [entry, added] = numbers.try_emplace(cell, cells.size());
    if (added) cells.push_back(cell);
    if (added) places.add(cell_text(cell), line);
    return last = entry->second;
  }

  // A place has many rows, and those with an amount must agree.
  std::vector<double> amount_of_each(const char* what) const {
    std::vector<double> all(places.count, -1);
    for (std::size_t k = 0; k < amounts.size(); ++k) {
      const auto [owner, line] = owners[k];
      if (all[owner] >= 0 && all[owner] != amounts[k]) {
        throw InputError("{}:{}: the {} of {} is {}, but was {} before", places.source, line, what,
                         in_quotes(places.names[owner]), amounts[k], all[owner]);
      }
      all[owner] = amounts[k];
    }
    const std::size_t k = std::ranges::find(all, -1) - all.begin();
    if (k == all.size()) return all;
    throw InputError("{}: {} has no {}", places.place_of(k), in_quotes(places.names[k]), what);
  }
};

class TableReader {
 public:
  TableReader(const TableReading& reading, Parsing& parsing)
      : reading_(reading), parsing_(parsing) {
    for (std::size_t k = 0; k < reading.columns.size(); ++k) of(reading.columns[k]).push_back(k);
  }

  Draft read() {
    if (reading_.layout != Layout::places) make_room();
    while (table_.next()) {
      try {
        read_row();
      } catch (const InputError& error) {
        refuse_cell(error.what());
      }
    }
    parsing_.finish(numbers_, file_);
    // Where no row is both, an empty demand is how the table tells its sites from its customers.
    if (!has_double_role_) tallies_.erase(no_demand);
    for (const auto& [what, tally] : tallies_) {
      parsing_.notice(file_, fmt::format("{} {}; that goes for {}", tally.first, what,
                                         counted(tally.second, table_.row_word())));
    }
    if (reading_.layout == Layout::list) finish_list();
    for (Places* places : {&draft_.sites, &draft_.customers}) {
      places->on_globe = !has(Role::x) && !has(Role::x_y);
      for (std::size_t k = 0; k < places->count && !xs_.empty(); ++k)
        places->positions.push_back({xs_[places->rows[k]], ys_[places->rows[k]]});
    }
    if (has(Role::capacity)) draft_.sites.capacities = side_values("capacities");
    return std::move(draft_);
  }

 private:
  std::vector<std::size_t>& of(Role role) { return columns_[static_cast<std::size_t>(role)]; }
  bool has(Role role) { return !of(role).empty(); }
  std::string_view cell(std::size_t column) { return table_.cell(column_ = column); }
  std::string_view cell(Role role) { return has(role) ? cell(of(role)[0]) : ""; }
  std::string_view number(auto where) {
    const std::string_view text = cell(where);
    if (!is_missing(text)) return text;
    if (std::exchange(last_missing_, table_.row()) != table_.row())
      tally("has a word such as NULL, which counts as an empty cell");
    return "";
  }
  std::int64_t line() const { return table_.line(column_); }

  bool has_two_measures() { return has(Role::cost) && has(Role::distance); }
  Role names() { return has(Role::name) ? Role::name : Role::id; }
  std::string name() { return has(names()) ? cell_text(table_.cell(of(names())[0])) : ""; }

  /// Counts the rows of which `what` is true, for one notice about them all.
  void tally(const std::string& what) {
    auto& [first, count] = tallies_[what];
    if (count++ > 0) return;
    first = fmt::format("{}line {}", name().empty() ? "" : in_quotes(name()) + " on ", line());
  }

  [[noreturn]] void expected(std::string_view what) {
    throw InputError("{}: expected {}, but found {}", table_.place(column_), what,
                     in_quotes(cell(column_)));
  }

  void read_row() {
    const auto special = reading_.rows.find(table_.row());
    if (special != reading_.rows.end()) return read_special_row(special->second);
    if (reading_.layout == Layout::list) return read_pair();
    if (!is_matrix_) return read_place();
    add_site(read_status());
    ++places_read_;
    for (const std::size_t k : of(Role::other_name)) check_text(k, table_.heading(k));
    for (const std::size_t k : of(Role::customer))
      numbers_.append_or_infinity(draft_.service, number(k), table_.line(k));
  }

  // In a matrix, what was taken for text would be a place's costs if it had numbers further on.
  void check_text(std::size_t column, const std::string& heading) {
    if (!looks_like_number(cell(column)) || heading.empty()) return;
    if (!parsing_.meaning(heading, "").is_name()) expected("more text");
  }

  // The cost doesn't depend on capacities, or on distances beside costs. So they are left out if
  // one can't be read, and they have no say in what the marks in the other numbers mean.
  void read_side_number(Role role) try {
    if (side_fault_.empty()) side_numbers_.append_or_infinity(side_values_, number(role), line());
  } catch (const InputError& error) {
    side_fault_ = error.what();
  }

  std::vector<double> side_values(const std::string& what) try {
    if (!side_fault_.empty()) throw InputError(side_fault_);
    side_numbers_.lean_on(numbers_);
    side_numbers_.finish(parsing_.remarks);
    return std::move(side_values_);
  } catch (const InputError& error) {
    parsing_.remarks.push_back("the " + what + " aren't used: " + error.what());
    return {};
  }

  void read_amount(std::vector<double>& values, Role role, std::optional<std::size_t> column = {}) {
    const std::string_view text = column ? number(*column) : number(role);
    if (!text.empty()) numbers_.append(values, text, line(), noun(role));
    if (text.empty() || values.back() > 1e250) expected(fmt::format("a finite {}", noun(role)));
  }

  SiteStatus read_status() {
    SiteStatus status = SiteStatus::free;
    for (const Role role : {Role::open, Role::closed, Role::status}) {
      for (const std::size_t column : of(role)) {
        const std::optional<SiteStatus> said = status_of(number(column), role);
        if (!said) expected(role == Role::status ? "open, closed or nothing" : "yes or no");
        if (*said == SiteStatus::free) continue;
        if (status != SiteStatus::free && status != *said) expected("no other status");
        status = *said;
      }
    }
    return status;
  }

  void add_place(Places& places) {
    if (has(names()) && cell(names()).empty()) expected("a name");
    places.add(has(names()) ? name() : std::to_string(places_read_), table_.line());
    if (!table_.is_turned()) places.rows.push_back(std::int64_t(table_.row()));
    if (has(Role::id)) places.ids.push_back(cell_text(cell(Role::id)));
    places.other_names.resize(of(Role::other_name).size());
    for (std::size_t k = 0; k < places.other_names.size(); ++k)
      places.other_names[k].push_back(cell_text(cell(of(Role::other_name)[k])));
  }

  void add_site(SiteStatus status) {
    add_place(draft_.sites);
    draft_.sites.statuses.push_back(status);
    if (has(Role::capacity)) read_side_number(Role::capacity);
    if (!has(Role::fixed_cost)) return;
    read_amount(draft_.sites.fixed, Role::fixed_cost);
    if (draft_.sites.fixed.back() == 0 && reading_.holds == Holds::both)
      tally("has a fixed cost of 0, so it is a site that opens for free");
  }

  void make_room() {
    Places& customers = draft_.customers;
    for (const std::size_t k : is_matrix_ ? of(Role::customer) : std::vector<std::size_t>()) {
      const std::string heading = table_.heading(k);
      customers.add(heading.empty() ? std::to_string(customers.count) : heading,
                    table_.heading_line(k));
      if (table_.is_turned()) customers.rows.push_back(table_.heading_row(k));
    }
    const std::size_t costs = table_.most_rows_left() * (is_matrix_ ? customers.count : 1);
    const std::size_t bytes = is_matrix_ ? bytes_per_cost : sizeof(Pair) + sizeof(double);
    require_memory(std::int64_t(costs * bytes), file_ + ": its table of costs");
    reserve_table(is_matrix_ ? draft_.service : costs_, costs);
    if (!is_matrix_) reserve_table(pairs_, costs);
    if (has_two_measures()) reserve_table(side_values_, costs);
  }

  // In a matrix, a row that is no site says something about each customer.
  void read_special_row(Role role) {
    Places& customers = draft_.customers;
    if (role == Role::demand && !customers.demands.empty())
      throw InputError("{}: the demands are there twice", table_.place());
    for (const std::size_t column : of(Role::customer)) {
      if (role == Role::demand) read_amount(customers.demands, role, column);
      if (role == Role::id) customers.ids.push_back(cell_text(cell(column)));
      if (role == Role::other_name) check_text(column, name());
    }
  }

  // Returns whether the row is a site, and whether it is a customer.
  std::pair<bool, bool> read_kind() {
    const Meaning kind = has(Role::kind) ? meaning_of(cell(Role::kind)) : Meaning{};
    if (reading_.holds != Holds::both) {
      const bool is_site = reading_.holds == Holds::sites;
      if (is_site && kind.marks_customer()) tally("is marked as a customer, but is read as a site");
      if (!is_site && kind.is(Role::site)) tally("is marked as a site, but is read as a customer");
      return {is_site, !is_site};
    }
    // The kind decides, since customers often have a fixed cost of 0, and sites a demand of 0.
    const auto lacks = [&](Role role) { return has(role) && number(role).empty(); };
    if (kind.is(Role::site))
      return {true, !number(Role::demand).empty() && cell(Role::demand) != "0"};
    if (kind.marks_customer()) return {false, true};
    if (!cell(Role::kind).empty()) tally("is marked as neither site nor customer");
    if (lacks(Role::demand))
      tally(lacks(Role::fixed_cost) ? "has neither a fixed cost nor a demand" : no_demand);
    return {!lacks(Role::fixed_cost), !lacks(Role::demand)};
  }

  void read_place() {
    auto [is_site, is_customer] = read_kind();
    if (has(Role::candidate)) {
      const auto said = cell(Role::candidate).empty() ? false : yes_or_no(cell(Role::candidate));
      if (!said) expected("yes or no");
      is_site &= *said;
      if (!*said && !is_customer) return;
    }
    const SiteStatus status = read_status();
    if (status == SiteStatus::open && !is_site) expected("no status, since the row is no site");
    if (!is_site && !is_customer) return;
    has_double_role_ |= is_site && is_customer;
    read_position();
    if (is_site) add_site(status);
    if (is_customer) add_place(draft_.customers);
    if (is_customer && has(Role::demand)) read_amount(draft_.customers.demands, Role::demand);
    ++places_read_;
  }

  void read_position() {
    std::optional<std::array<std::string_view, 2>> point;
    for (const Role both : {Role::lat_lon, Role::lon_lat, Role::x_y}) {
      if (has(both)) point = split_point(cell(both));
      if (has(both) && !point) expected("two coordinates");
    }
    if (!point && !has(Role::x) && !has(Role::latitude)) return;
    const auto part = [&](Role role, bool second) { return point ? (*point)[second] : cell(role); };
    // A row's position is at its own number, also after rows that are left out.
    xs_.resize(table_.row());
    ys_.resize(table_.row());
    if (has(Role::x) || has(Role::x_y)) {
      numbers_.append_coordinate(xs_, part(Role::x, false), line());
      return numbers_.append_coordinate(ys_, part(Role::y, true), line());
    }
    ys_.push_back(numbers_.read_latitude(part(Role::latitude, has(Role::lon_lat)), line()));
    xs_.push_back(numbers_.read_longitude(part(Role::longitude, has(Role::lat_lon)), line()));
    if (xs_.back() == 0 && ys_.back() == 0)
      tally("is at latitude 0 and longitude 0, which often stands for an unknown place");
  }

  std::uint32_t read_end(ListEnd& end, Role role, Role amount) {
    const std::string_view text = cell(of(role)[0]);
    if (text.empty()) expected("a name");
    const std::uint32_t place = end.number_of(text, table_.line());
    if (!has(amount) || number(amount).empty()) return place;
    read_amount(end.amounts, amount);
    end.owners.emplace_back(place, table_.line());
    return place;
  }

  void read_pair() {
    pairs_.push_back({read_end(sites_, Role::site, Role::fixed_cost),
                      read_end(customers_, Role::customer, Role::demand), table_.line()});
    if (has(Role::id) && draft_.customers.ids.size() < draft_.customers.count)
      draft_.customers.ids.push_back(cell_text(cell(Role::id)));
    numbers_.append_or_infinity(costs_, number(has(Role::cost) ? Role::cost : Role::distance),
                                table_.line());
    if (has_two_measures()) read_side_number(Role::distance);
  }

  void finish_list() {
    if (has(Role::fixed_cost)) draft_.sites.fixed = sites_.amount_of_each("fixed cost");
    if (has(Role::demand)) draft_.customers.demands = customers_.amount_of_each("demand");
    draft_.are_distances = !has(Role::cost);
    draft_.expects_demands = reading_.costs_are == Role::unit_cost;
    if (draft_.are_distances || reading_.costs_are != Role::none)
      draft_.per_unit = reading_.costs_are != Role::total_cost;
    const std::vector<double> distances = side_values("distances");
    const std::optional<double> limit = parsing_.reading.max_distance;
    if (limit && distances.empty() && has_two_measures()) throw InputError(parsing_.remarks.back());
    reserve_table(draft_.distances, distances.size());
    for (std::size_t k = 0; k < distances.size(); ++k) {
      if (distances[k] > limit.value_or(HUGE_VAL)) costs_[k] = HUGE_VAL;
      if (costs_[k] != HUGE_VAL)
        draft_.distances.push_back({pairs_[k].site, pairs_[k].customer, distances[k]});
    }
    set_pairs(draft_, pairs_, costs_);
  }

  // It offers to leave out a row or a column that holds no data, but never one with a mere typo.
  [[noreturn]] void refuse_cell(const std::string& fault) {
    const std::size_t column = column_;
    const Role role = reading_.columns[column];
    std::vector<std::string> cells;
    bool has_data = false;
    for (std::size_t k = 0; k < table_.width(); ++k) {
      cells.push_back(cell_text(cell(k)));
      has_data |= reading_.columns[k] > Role::other_name && looks_like_number(cell(k));
    }
    int excess_numbers = 0;
    for (CellTable row = reading_.table; row.row() + 1 < 200 && row.next(column + 1);) {
      if (!row.cell(column).empty()) excess_numbers += looks_like_number(row.cell(column)) ? 1 : -1;
    }
    const bool is_empty = number(column).empty();
    const bool is_status = Meaning{role}.is_status();
    const bool lacks_demand = is_empty && reading_.rows.contains(table_.row());
    const bool is_nowhere = is_empty && (role == names() || is_coordinate(role));
    const std::string handle = table_.handle(column);
    Cures cures;
    if (!has_data || is_nowhere || sounds_like_total(name()))
      cures.push_back(cure("--ignore", table_.row_address(), "to leave it out"));
    if (is_matrix_ && is_empty && role == Role::fixed_cost)
      cures.push_back(cure("--column", "demand=" + name(), "if it is no site"));
    if (lacks_demand) cures.push_back(cure("--column", "fixed_cost=" + handle));
    if (is_matrix_ && is_status) cures.push_back(cure("--column", "customer=" + handle));
    if (role == Role::lon_lat) cures.push_back(cure("--column", "x_y=" + handle));
    if (excess_numbers < 0 || lacks_demand || is_status) cures.push_back(cure("--ignore", handle));
    throw Refusal(cures, "{}, in the {} {} and {}", fault, table_.row_word(),
                  in_quotes(name().empty() ? join(cells, ",") : name()), table_.called({column}));
  }

  static constexpr const char* no_demand = "has no demand, so it is no customer";

  const TableReading& reading_;
  Parsing& parsing_;
  const bool is_matrix_ = reading_.layout == Layout::matrix;
  CellTable table_ = reading_.table;
  const std::string file_ = table_.source().name;
  std::array<std::vector<std::size_t>, static_cast<std::size_t>(Role::status) + 1> columns_;
  /// The column of the last cell that was asked for, which is where a fault is.
  std::size_t column_ = 0;
  CostReader numbers_{file_, table_.delimiter()};
  CostReader side_numbers_ = numbers_;
  std::vector<double> side_values_;
  std::string side_fault_;
  std::map<std::string, std::pair<std::string, std::int64_t>> tallies_;
  std::size_t last_missing_ = -1;
  Draft draft_{file_, table_.heading_place()};

  std::size_t places_read_ = 0;
  bool has_double_role_ = false;
  std::vector<double> xs_;
  std::vector<double> ys_;

  ListEnd sites_{draft_.sites};
  ListEnd customers_{draft_.customers};
  std::vector<Pair> pairs_;
  std::vector<double> costs_;
};

std::string in_words(const TableReading& reading, const Places& sites) {
  const CellTable& table = reading.table;
  std::string words = std::array{"sites", "customers", "places"}[static_cast<int>(reading.holds)];
  if (reading.layout == Layout::list) words = "a list of pairs";
  if (reading.layout == Layout::matrix) words = "a table with a row per site";
  if (table.is_turned()) words = "a table with a column per site (" + listed(sites.names) + ")";
  for (auto role = Role::site; role <= Role::distance; role = Role(static_cast<int>(role) + 1)) {
    const std::vector<std::size_t> columns = reading.columns_of(role);
    if (columns.empty()) continue;
    const bool is_plain = reading.layout != Layout::matrix && !table.heading(columns[0]).empty();
    words += fmt::format(", {} in {}", role == Role::fixed_cost ? noun(role) : role_name(role),
                         is_plain ? in_quotes(table.heading(columns[0])) : table.called(columns));
  }
  return words;
}

}  // namespace

Draft read_table(const TableReading& reading, Parsing& parsing) {
  if (parsing.observer) parsing.observer(reading);
  Draft draft = TableReader(reading, parsing).read();
  draft.read_as = in_words(reading, draft.sites);
  notice_doubts(reading, draft, parsing);
  return draft;
}

}  // namespace uflab
