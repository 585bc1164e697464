// Proposes which way round a matrix of costs is, and which of its rows and columns aren't places.

#include "io/tables/proposal.hpp"

namespace uflab {

// A customer may be called "Area" or "Rent". In a table that starts with names and fixed costs,
// such a heading's meaning is set aside if its column stands among the customers' and is like them.
void Proposal::reclaim_customers() {
  const std::size_t fixed = first_ + 1;
  const Columns plain = spare([&](auto& k) { return k.index > fixed && k.has_plain_numbers(); });
  if (plain.size() < 2 || all_[fixed].role != Role::fixed_cost) return;
  if (has(Role::latitude) && has(Role::longitude)) return;
  const double least = std::ranges::min(plain, {}, &Column::least)->least;
  const double most = std::ranges::max(plain, {}, &Column::most)->most;
  for (Column& each : std::span(all_).subspan(fixed + 1)) {
    const bool is_among = plain.front()->index < each.index && each.index < plain.back()->index;
    const bool is_alike = !each.holds_flags && 2 * each.most >= least && each.most <= 1.5 * most;
    const bool could_be_name =
        each.heading.find_first_of(" _") == std::string::npos && lower(each.heading) != "supply" &&
        !each.is(Role::none, Role::total, Role::demand, Role::capacity, Role::x, Role::y);
    if (each.strength == Meaning::strong && !each.is_name() && !each.has_text && is_alike &&
        could_be_name && (is_among || mentions(each.heading, "area,size,long,lange")))
      each.take_for(Role::property, Meaning::weak);
  }
}

// Whole numbers in a first column could be the rows' names, or the costs of one of the `others`.
bool Proposal::are_numbered_names(Column& first, Role others) {
  const std::optional<std::string> next = name_prefix(all_[first.index + 1].heading);
  const bool is_like_next = first.heading.empty() || (next && next == name_prefix(first.heading));
  const bool is_repeated = repeats(first);
  const std::string text = called({&first}) + " could hold names or costs";
  const Cure as_costs = stating(others, {&first});
  if ((is_like_next || is_repeated) && !options_.layout.empty()) return false;
  if (is_repeated) refuse(text, {cure("--layout", "list", "each row is a pair"), as_costs});
  // Under "zone, 101, 102", the first heading is the only one that is no place's number.
  if (!is_like_next && (next == "" || first.counts_rows)) return true;
  const auto reaching = std::ranges::count_if(all_, [&](auto& k) { return k.most >= first.least; });
  if (is_like_next || !(first.rises || reaching == 1))
    refuse(text, {stating(Role::name, {&first}), as_costs});
  notice(called({&first}) + " is read as names", {as_costs});
  return true;
}

// A customer may well be called "Town" or "ID", so a column of numbers needs more than a heading.
Column* Proposal::take_plain_labels(Role own) {
  const Column& first = all_[first_];
  const bool has_corner = first.heading.empty() && !all_.back().heading.empty();
  const bool has_names = !spare([](auto& each) { return each.is_name() && each.has_text; }).empty();
  bool wants_own = !has_names && !first.is_name() &&
                   (!first.has_text || first.use != Role::none || repeats(first));
  const auto holds_labels = [&](const Column& each) {
    if (each.is_stated() || !each.has_numbers)
      return each.index < first_ && each.is(Role::name, own);
    if (&each == &first) return each.is_name() || has_corner;
    if (each.counts_rows && each.sounds_like_id()) return true;
    if (!each.is(own) || each.has_fractions || (has_corner && each.index > first_ + 1))
      return false;
    const bool is_placed_so = !first.has_text || each.rises || each.index <= first_ + 2;
    return each.has_text || (is_placed_so && std::exchange(wants_own, false));
  };
  return take_names(own, spare(holds_labels));
}

// Takes the columns that name the rows, which are `own`.
Column* Proposal::take_labels(Role own, const Column* fixed) {
  Column* names = take_plain_labels(own);
  Column& first = all_[first_];
  if (first.use != Role::none || first.is_stated() || first.is(Role::demand) || first.has_fractions)
    return names;
  if (&first == &all_.back() || (names && (names->is_name() || (!fixed && !repeats(*names)))))
    return names;
  const bool are_names =
      fixed ? !first.heading.empty() && (first.counts_rows || fixed == &first + 1)
            : are_numbered_names(first, own == Role::site ? Role::customer : Role::site);
  if (are_names && names) names->use = Role::other_name;
  return are_names ? take_names(own, {&first}) : names;
}

Column Proposal::likely_labels() const {
  for (const Role own : {Role::site, Role::customer}) {
    Proposal copy = *this;
    const Column* labels = copy.take_plain_labels(own);
    for (const Column& each : copy.all_) {
      if (labels && own == Role::site && each.use != Role::none && each.is(own)) return each;
    }
    if (labels && own != Role::site && (labels->has_text || all_[first_].has_text)) return *labels;
  }
  return all_[first_];
}

bool Proposal::has_row_of(Role role) const {
  const Column labels = likely_labels();
  for (CellTable row = table_; row.next(labels.index + 1);) {
    if (meaning_of_row(row, labels).is(role)) return true;
  }
  return false;
}

// Returns nothing if the table gives no clue.
std::optional<bool> Proposal::has_sites_as_rows(const Places* sites) {
  if (options_.layout.ends_with("-as-rows")) return options_.layout == "sites-as-rows";
  if (has(Role::fixed_cost) || has_row_of(Role::fixed_cost)) return has(Role::fixed_cost);
  const Column labels = likely_labels();
  if (labels.is(Role::site, Role::customer) && (labels.has_text || !labels.is_stated()))
    return labels.is(Role::site);
  if (has(Role::demand) || has_row_of(Role::status)) return false;
  if (has_row_of(Role::demand)) return true;
  // Headings such as "Warehouse 3" say what the columns are.
  const Meaning last = meaning_of(name_prefix(all_.back().heading).value_or(""));
  if (!sites && last.is(Role::site, Role::customer)) return last.is(Role::customer);
  if (!sites) return std::nullopt;
  // Sites and customers may both be numbered, so count the places as well as match their names.
  const auto is_site = [&](auto&& k) { return !places_called(*sites, cell_text(k)).empty(); };
  const Columns others = spare([&](const Column& each) {
    return each.has_numbers && each.index != labels.index && !each.sounds_like_id();
  });
  if (!std::ranges::all_of(others, is_site, &Column::heading)) return true;
  std::size_t rows = 0;
  bool names_any = false;
  for (CellTable row = table_; row.next(); ++rows)
    names_any = names_any || is_site(row.cell(labels.index));
  if (!names_any || (rows != others.size() && rows != sites->count)) return false;
  return rows == others.size() ? std::nullopt : std::optional(true);
}

// The columns that hold no sites become rows whose role is known.
Proposal Proposal::turned() {
  const Column* labels = take_labels(Role::customer, nullptr);
  remark_on_texts();
  RowRoles rows;
  for (const Column& each : all_) {
    // A site that can serve nobody has no numbers in its column, and perhaps only a status.
    const bool is_idle = each.role == Role::none && each.has_text &&
                         (each.holds_statuses || (each.holds_flags && has_row_of(Role::open)));
    if (each.use != Role::none || !(each.could_hold_costs() || each.is_stated() || is_idle))
      rows[each.index] = each.use;
  }
  Proposal result(table_.turned(labels ? std::optional(labels->index) : std::nullopt), parsing_,
                  rows);
  result.all_[0].use = result.all_[0].is_filled() ? Role::name : Role::ignored;
  for (Column& each : result.all_) {
    if (each.is_stated() && each.is_name()) each.role = Role::customer;
  }
  return result;
}

// Takes the columns that are left as customers, and refuses those whose heading says otherwise.
Columns Proposal::take_customers() {
  Columns customers = spare([](auto& each) {
    return each.is_stated() ? each.is(Role::customer) : each.could_hold_costs();
  });
  if (std::ranges::all_of(customers, &Column::is_no_place))
    refuse("this looks like a list of places, with no service costs and no coordinates", {});
  // A heading such as "Cost to Lille" names a customer if all the headings are of that form.
  const bool all_costs = std::ranges::all_of(customers, &Column::is_cost);
  const bool has_headings = !customers[0]->heading.empty() || !customers.back()->heading.empty();
  const std::optional<std::string> prefix = name_prefix(customers[customers.size() / 2]->heading);
  Columns wrong;
  Columns odd;
  for (Column* each : customers) {
    each->use = Role::customer;
    if (each->is_stated()) continue;
    const bool is_vague = each->strength == Meaning::weak && each->role != Role::property;
    const bool is_cost = is_vague ? mentions(each->heading, "cost,costs") : each->is_cost();
    if (each->is_no_place() || (is_cost && !all_costs) || (has_headings && each->heading.empty()))
      wrong.push_back(each);
    const bool is_apart = each->index == 0 && customers.size() > 1 && customers[1]->index > 2;
    const bool is_unlike =
        each->heading.ends_with(')') || (prefix && name_prefix(each->heading) != prefix);
    if (is_apart || is_unlike || each->role == Role::id || Meaning{each->role}.is_no_place())
      odd.push_back(each);
  }
  if (!wrong.empty()) {
    throw Refusal({stating(Role::ignored, wrong), stating(Role::customer, wrong)},
                  "{}: {} would be read as a customer, but doesn't sound like one",
                  table_.heading_place(wrong[0]->index), called(wrong));
  }
  // If many headings look unusual, that is just how this file names its customers.
  if (!odd.empty() && odd.size() <= 3 && 2 * odd.size() <= customers.size() + 1)
    notice(called(odd) + " is read as a customer, but is unlike the rest",
           {stating(Role::ignored, odd)});
  return customers;
}

void Proposal::remark_on_texts() {
  Columns texts;
  for (Column& each : all_) {
    const bool is_unused = each.use == (table_.is_turned() ? Role::none : Role::other_name);
    if (is_unused && each.is_words() && each.role == Role::none && !each.holds_statuses)
      texts.push_back(&each);
  }
  if (!texts.empty())
    parsing_.remark(table_.source().name, "no use is made of the text in " + called(texts));
}

// Finds the rows that aren't sites.
void Proposal::take_rows(const Column& labels, const Column* fixed) {
  std::map<std::string, std::int64_t> lines;
  for (CellTable row = table_; row.next(1 + std::max(labels.index, fixed ? fixed->index : 0));) {
    const std::string label = cell_text(row.cell(labels.index));
    const Meaning meaning = meaning_of_row(row, labels);
    // A row called "Volume" or "Area" is taken for a site if it has a fixed cost.
    const bool is_free = !fixed || row.cell(fixed->index).empty() || row.cell(fixed->index) == "0";
    if (meaning.is(Role::ignored, Role::demand) ||
        (meaning.role == Role::demand && fixed && is_free))
      rows_.emplace(row.row(), meaning.role);
    if (rows_.contains(row.row())) continue;
    if (!meaning.is_stated() && meaning.is_no_place() &&
        (is_free || meaning.is(Role::total, Role::total_cost, Role::capacity))) {
      throw Refusal({cure("--ignore", label), cure("--column", "site=" + label)},
                    "{}: the {} {} would be read as a site, but doesn't sound like one",
                    row.place(), row.row_word(), in_quotes(label));
    }
    const auto [seen, is_new] = lines.emplace(label, row.line());
    if (is_new || label.empty() || !options_.layout.empty()) continue;
    throw Refusal({cure("--layout", "list", "each row is a pair"),
                   cure("--layout", row.layout_name(), "they are two sites")},
                  "{}: site {} is on line {} too", row.place(), in_quotes(label), seen->second);
  }
}

TableReading Proposal::matrix(const Places* sites) {
  // Two columns of fractions, with few others, could be coordinates under strange headings.
  const Columns fractions = spare([](auto& k) { return k.has_fractions && !k.is_no_place(); });
  if (!sites && fractions.size() == 2 && spare(&Column::has_plain_numbers).size() <= 3 &&
      options_.layout.empty())
    parsing_.rivals = {cure("--layout", "places")};
  const std::optional<bool> as_rows = has_sites_as_rows(sites);
  if (as_rows == false) return turned().rows_as_sites(sites, true);
  return rows_as_sites(sites, as_rows.has_value());
}

TableReading Proposal::rows_as_sites(const Places* sites, bool is_sure) {
  // A customer may be called "F", so a short vague heading counts only in the first two columns.
  for (Column& each : all_) {
    const bool is_vague = each.strength == Meaning::weak && each.role != Role::property;
    if (is_vague && each.index > 1 && each.heading.size() <= 3) each.role = Role::none;
  }
  const Column* fixed = take_site_facts(!sites && !options_.fixed_cost);
  const Column* labels = table_.is_turned() ? all_.data() : take_labels(Role::site, fixed);
  const Columns customers = take_customers();
  if (labels) take_rows(*labels, fixed);
  // Fixed costs under a strange heading are most often at an edge of the table.
  const Columns edges = customers.size() <= 4 ? customers : Columns{customers[0], customers.back()};
  if (!sites) parsing_.fixed_cost_cures = stating_each(Role::fixed_cost, edges);
  Cures& rivals = parsing_.rivals;
  if (!is_sure && !fixed) rivals.insert(rivals.begin(), cure("--layout", "customers-as-rows"));
  if (!is_sure && !fixed && !labels)
    refuse("its unnamed rows could be sites or customers", {cure("--layout", "sites-as-rows")});
  if (!rivals.empty())
    notice(fmt::format("each {} is read as a site's costs", table_.row_word()), rivals);

  remark_on_texts();
  return finish(Layout::matrix, Holds::both);
}

}  // namespace uflab
