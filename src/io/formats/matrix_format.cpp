// A table with a row per site and a column per customer.

#include <algorithm>
#include <map>

#include "io/formats/layouts.hpp"
#include "support/error.hpp"
#include "support/memory_at_hand.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

bool speaks_of_cost(const Meaning& meaning) {
  return meaning.is(Role::cost, Role::unit_cost, Role::some_cost, Role::distance);
}

class MatrixReader {
 public:
  MatrixReader(Columns columns, bool needs_fixed_costs) : columns_(std::move(columns)) {
    // A customer may be called "F", so a short vague heading counts only in the first two columns.
    for (std::size_t k = 2; k < columns_.size(); ++k) {
      if (columns_[k].meaning.strength == Meaning::weak && columns_[k].heading.size() <= 3)
        columns_[k].meaning = {};
    }
    fixed_ = needs_fixed_costs ? columns_.take_fixed_cost()
                               : columns_.take({Role::fixed_cost}, Meaning::strong);
    statuses_ = columns_.take_statuses();
    names_ = columns_.take_labels(
        Role::site, !needs_fixed_costs || (!fixed_ && columns_.parsing().reading.has_count()));
  }

  Draft read() {
    choose_customers();
    reserve();
    while (table_.next()) read_row();
    parsing_.finish(numbers_, table_.source());
    notice_outliers(draft_, columns_);
    draft_.read_as = fmt::format("a table with a {} per site and a {} per customer",
                                 table_.row_word(), table_.column_word());
    if (!fixed_ && !customers_.empty()) draft_.first_heading = columns_[customers_[0]].heading;
    if (fixed_) draft_.read_as += ", and fixed costs in " + columns_.called(*fixed_);
    return std::move(draft_);
  }

 private:
  void refuse(const std::string& place, const std::string& what, const std::string& heading,
              const char* role) const {
    throw InputError(
        "{0}: {1} would be read as a {2}, but doesn't sound like one. Leave it out with --ignore "
        "{3}, or keep it with --column {2}={3}",
        place, what, role, shell_quote(heading));
  }

  void choose_customers() {
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const Column& column = columns_[k];
      const bool chosen = column.meaning.strength == Meaning::chosen;
      if (column.taken) continue;
      if (column.meaning.role == Role::note) {
        if (column.has_numbers && !column.has_text)
          columns_.notice(columns_.called(k) + " is read as notes, and isn't used");
        continue;
      }
      if (!chosen && !column.has_numbers && !column.has_units &&
          (column.has_text || column.heading.empty())) {
        skipped_.push_back(k);
        if (column.has_text) columns_.notice(columns_.called(k) + " holds text, and isn't used");
      } else if (column.heading.empty()) {
        throw InputError("{}: {} {} has no customer's name", columns_.place(k),
                         table_.column_word(), k + 1);
      } else {
        customers_.push_back(k);
        draft_.customers.add(column.heading, table_.heading_line(k));
      }
    }
    const auto all_customers = [&](auto test) {
      return std::ranges::all_of(customers_, [&](auto k) { return test(columns_[k].meaning); });
    };
    if (all_customers([](const Meaning& meaning) { return meaning.is_no_place(); }) &&
        !columns_.has(Role::customer, Meaning::chosen)) {
      throw InputError(
          "{}: this looks like a list of places, with no service costs. Give each customer a "
          "column, or each place coordinates, or the costs in a file of their own with --costs "
          "FILE",
          draft_.place);
    }
    // A heading such as "Cost to Lille" names a customer if all the headings are of that form.
    const bool all_costs = all_customers([](const Meaning& meaning) {
      return speaks_of_cost(meaning) || meaning.role == Role::cost;
    });
    for (const std::size_t k : customers_) {
      const Meaning meaning = columns_[k].meaning;
      const bool vague_cost = meaning.strength == Meaning::weak &&
                              (meaning.role == Role::fixed_cost || meaning.role == Role::cost) &&
                              lower(columns_[k].heading).find("cost") != std::string::npos;
      if (meaning.is_no_place() || (!all_costs && (speaks_of_cost(meaning) || vague_cost)))
        refuse(columns_.place(k), columns_.called(k), columns_[k].heading, "customer");
    }
    notice_doubtful_headings();
    if (names_.empty()) {
      columns_.notice(
          "the sites have no names, so they are numbered from 0; --column name=HEADING "
          "says where their names are");
    }
  }

  // If most customers have names such as c1, c2 and c3, returns the "c" that they share.
  std::optional<std::string> usual_prefix() const {
    std::map<std::string, std::size_t> counts;
    for (const std::size_t k : customers_) {
      std::optional<std::string> prefix = name_prefix(columns_[k].heading);
      if (prefix && ++counts[*prefix] >= std::max<std::size_t>(3, customers_.size() * 3 / 5))
        return prefix;
    }
    return std::nullopt;
  }

  // A lone customer to the left of the fixed costs is probably something else, such as an id.
  void notice_column_apart() {
    if (!fixed_ || names_.empty() || customers_.size() < 4) return;
    if (customers_[0] > *fixed_ || customers_[1] < std::max(*fixed_, names_[0]) ||
        columns_[customers_[0]].meaning.strength == Meaning::chosen)
      return;
    notice_customer(customers_[0], "it stands apart from the others");
  }

  void notice_customer(std::size_t column, const char* doubt) {
    columns_.notice(fmt::format("{} is read as a customer, though {}; --ignore {} leaves it out",
                                columns_.called(column), doubt,
                                shell_quote(columns_[column].heading)));
  }

  void notice_doubtful_headings() {
    const std::optional<std::string> prefix = usual_prefix();
    std::vector<std::size_t> doubtful;
    for (const std::size_t k : customers_) {
      const Meaning meaning = columns_[k].meaning;
      const bool has_unit =
          columns_[k].heading.ends_with(')') || columns_[k].heading.ends_with(']');
      if (meaning.strength != Meaning::chosen &&
          (has_unit || meaning.role == Role::property || meaning.role == Role::demand ||
           meaning.role == Role::fixed_cost || meaning.role == Role::id ||
           (prefix && name_prefix(columns_[k].heading) != prefix)))
        doubtful.push_back(k);
    }
    // If many headings look unusual, that is just how this file names its customers.
    if (doubtful.size() > 3 || 2 * doubtful.size() >= customers_.size()) doubtful.clear();
    for (const std::size_t k : customers_) {
      if (columns_[k].is_reclaimed && std::ranges::count(doubtful, k) == 0) doubtful.push_back(k);
    }
    for (const std::size_t k : doubtful) notice_customer(k, "its heading is unlike the others");
    if (doubtful.empty()) notice_column_apart();
    if (columns_.has(Role::x) && columns_.has(Role::y) && parsing_.reading.layout.empty()) {
      columns_.notice("x and y are read as customers; --layout places reads them as coordinates");
    }
  }

  void reserve() {
    const auto rows = static_cast<std::int64_t>(table_.most_rows_left());
    const auto width = std::ssize(customers_);
    require_memory(bytes_per_cost * rows * width,
                   fmt::format("{}: a table of {} by {} costs", table_.source(), rows, width));
    reserve_table(draft_.service, rows * width);
  }

  void read_row() {
    std::string name = names_.empty() ? "" : cell_text(table_.cell(names_[0]));
    for (const std::size_t column : names_) {
      const std::string label = cell_text(table_.cell(column));
      const Meaning meaning = parsing_.meaning(label);
      if (meaning.role == Role::ignored) return;
      // A row called "Volume" or "Area" is taken for a site if it has a fixed cost.
      const bool has_cost = fixed_ && !table_.cell(*fixed_).empty() && table_.cell(*fixed_) != "0";
      if (meaning.is(Role::demand) || (meaning.role == Role::demand && fixed_ && !has_cost))
        return read_demands();
      const bool likely_site =
          has_cost && !meaning.is(Role::total, Role::total_cost) && lower(label) != "capacity";
      if (meaning.is_no_place() && !likely_site) {
        refuse(table_.place(), fmt::format("the {} {}", table_.row_word(), in_quotes(label)), label,
               "site");
      }
    }
    if (names_.empty()) name = std::to_string(draft_.sites.count);
    if (name.empty()) {
      throw InputError("{}: expected the site's name in {} {}", table_.place(),
                       table_.column_word(), names_[0] + 1);
    }
    if (const auto [seen, added] = site_lines_.emplace(name, table_.line(0)); !added) {
      const char* hint =
          fixed_ ? ""
                 : ". If each row is a pair, say --layout list, and name its columns with "
                   "--column site=HEADING, customer= and cost=";
      throw InputError("{}: site {} is on line {} too{}", table_.place(), in_quotes(name),
                       seen->second, hint);
    }
    read_site(name);
  }

  void read_site(const std::string& name) {
    Places& sites = draft_.sites;
    add_place(sites, name, table_, names_);
    if (fixed_) read_amount(numbers_, sites.fixed, table_, *fixed_, "fixed cost", name);
    if (!statuses_.empty()) sites.statuses.push_back(read_status(table_, columns_, statuses_));
    for (const std::size_t column : customers_)
      numbers_.append_service_cost(draft_.service, table_.cell(column), table_.line(column));
    for (const std::size_t column : skipped_) {
      if (!looks_like_number(table_.cell(column))) continue;
      throw InputError("{}: {} has both text and numbers; leave it out with --ignore",
                       table_.place(column), columns_.called(column));
    }
  }

  void read_demands() {
    std::vector<double>& demands = draft_.customers.demands;
    if (!demands.empty()) throw InputError("{}: the demands are there twice", table_.place());
    for (const std::size_t column : customers_)
      read_amount(numbers_, demands, table_, column, "demand", columns_[column].heading);
  }

  Columns columns_;
  CellTable table_ = columns_.table();
  Parsing& parsing_ = columns_.parsing();
  CostReader numbers_{table_.source(), table_.delimiter()};
  std::optional<std::size_t> fixed_;
  std::vector<std::size_t> statuses_;
  std::vector<std::size_t> names_;
  std::vector<std::size_t> customers_;
  std::vector<std::size_t> skipped_;
  std::map<std::string, std::int64_t> site_lines_;
  Draft draft_{table_.source(), columns_.place()};
};

}  // namespace

Draft read_rows_as_sites(Columns columns, bool needs_fixed_costs) {
  return MatrixReader(std::move(columns), needs_fixed_costs).read();
}

}  // namespace uflab
