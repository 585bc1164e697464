// Tables as plain text, and how they are made to fit a window.

#include <algorithm>
#include <numeric>

#include "support/strings.hpp"
#include "support/table.hpp"

namespace uflab {
namespace {

constexpr std::size_t gutter = 2;
// Names aren't broken into narrower lines than this.
constexpr std::size_t narrowest_name = 16;

using Widths = std::vector<std::size_t>;

std::size_t total_width(const Widths& widths, Table::Span span) {
  const auto first = widths.begin() + static_cast<std::ptrdiff_t>(span.first);
  return std::accumulate(first, first + static_cast<std::ptrdiff_t>(span.count), std::size_t{0}) +
         gutter * (span.count - 1);
}

std::size_t total_width(const Widths& widths) { return total_width(widths, {0, widths.size()}); }

// Names and the headings of groups get at most `name_width`, and go on in further lines.
Widths column_widths(const Table& table, std::size_t name_width) {
  Widths widths;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    std::size_t width = display_width(table.columns[k].title);
    for (const Table::Row& row : table.rows)
      width = std::max(width, display_width(row.cells[k].text));
    widths.push_back(table.columns[k].numeric ? width : std::min(width, name_width));
  }
  for (const Table::Span span : table.spans()) {
    const std::size_t heading =
        std::min(display_width(table.columns[span.first].group), name_width);
    widths[span.first] += heading - std::min(heading, total_width(widths, span));
  }
  return widths;
}

Table with_columns(const Table& table, const std::vector<std::size_t>& kept) {
  Table part;
  for (const std::size_t k : kept) part.columns.push_back(table.columns[k]);
  for (const Table::Row& row : table.rows) {
    part.rows.push_back({{}, row.starts_group, row.is_total});
    for (const std::size_t k : kept) part.rows.back().cells.push_back(row.cells[k]);
  }
  return part;
}

std::vector<Table> split(const Table& table, const Widths& widths, std::size_t width) {
  std::vector<std::size_t> names;
  std::size_t names_width = 0;
  for (std::size_t k = 0; k < widths.size(); ++k) {
    if (table.columns[k].numeric) continue;
    names.push_back(k);
    names_width += widths[k] + gutter;
  }
  const std::size_t room = width - std::min(width, names_width);
  std::vector<std::vector<std::size_t>> parts{names};
  std::size_t used = 0;
  for (const Table::Span span : table.spans()) {
    if (!table.columns[span.first].numeric) continue;
    for (std::size_t k = span.first; k < span.first + span.count; ++k) {
      // A group stays whole, unless no part could hold it.
      const bool whole = k == span.first && total_width(widths, span) <= room;
      if (used > 0 && used + (whole ? total_width(widths, span) : widths[k]) > room) {
        parts.push_back(names);
        used = 0;
      }
      parts.back().push_back(k);
      used += widths[k] + gutter;
    }
  }
  std::vector<Table> tables;
  for (std::vector<std::size_t>& part : parts) {
    std::ranges::sort(part);
    tables.push_back(with_columns(table, part));
  }
  return tables;
}

struct Field {
  std::string text;
  std::size_t width = 0;
  bool flush_right = false;
};

std::string render_fields(const std::vector<Field>& fields) {
  std::vector<std::vector<std::string>> broken;
  std::size_t height = 0;
  for (const Field& field : fields) {
    broken.push_back(break_line(without_controls(field.text), field.width));
    height = std::max(height, broken.back().size());
  }
  std::string text;
  for (std::size_t level = 0; level < height; ++level) {
    std::string line;
    for (std::size_t k = 0; k < fields.size(); ++k) {
      const std::string part = level < broken[k].size() ? broken[k][level] : "";
      const std::string padding(fields[k].width - std::min(fields[k].width, display_width(part)),
                                ' ');
      line += (fields[k].flush_right ? padding + part : part + padding) + std::string(gutter, ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string render_headings(const Table& table, const Widths& widths) {
  std::vector<Field> headings;
  std::vector<Field> rules;
  for (const Table::Span span : table.spans()) {
    const std::string& group = table.columns[span.first].group;
    const std::size_t width = total_width(widths, span);
    headings.push_back({group, width});
    rules.push_back({std::string(group.empty() ? 0 : width, '-'), width});
  }
  return render_fields(headings) + render_fields(rules);
}

std::string render_part(const Table& table, const Widths& widths) {
  std::vector<Field> fields;
  fields.reserve(widths.size());
  for (std::size_t k = 0; k < widths.size(); ++k)
    fields.push_back({table.columns[k].title, widths[k], table.columns[k].numeric});
  std::string text = table.has_groups() ? render_headings(table, widths) : "";
  text += render_fields(fields);
  bool in_totals = false;
  for (const Table::Row& row : table.rows) {
    for (std::size_t k = 0; k < widths.size(); ++k) fields[k].text = row.cells[k].text;
    if (row.is_total && !in_totals) text += std::string(total_width(widths), '-') + '\n';
    in_totals = row.is_total;
    text += render_fields(fields);
  }
  return text;
}

Table without_optional_columns(const Table& table, std::size_t width) {
  Widths widths = column_widths(table, any_width);
  std::vector<std::size_t> kept(widths.size());
  std::iota(kept.begin(), kept.end(), 0);
  std::vector<std::string> left_out;
  for (auto k = std::ssize(widths) - 1; k >= 0 && total_width(widths) > width; --k) {
    if (!table.columns[k].optional) continue;
    left_out.insert(left_out.begin(), table.columns[k].title);
    widths.erase(widths.begin() + k);
    kept.erase(kept.begin() + k);
  }
  Table narrower = with_columns(table, kept);
  narrower.notes = table.notes;
  if (!left_out.empty()) {
    narrower.notes.push_back("Left out to fit the window: " + join(left_out, ", ") +
                             ". Add `| less -S` to see every column.");
  }
  return narrower;
}

// Names get the most width that keeps the table whole, or a third of the window if none does.
std::size_t choose_name_width(const Table& table, std::size_t width) {
  if (total_width(column_widths(table, any_width)) <= width) return any_width;
  if (total_width(column_widths(table, narrowest_name)) > width)
    return std::max(narrowest_name, width / 3);
  std::size_t fits = narrowest_name;
  for (std::size_t too_wide = width + 1; fits + 1 < too_wide;) {
    const std::size_t middle = std::midpoint(fits, too_wide);
    (total_width(column_widths(table, middle)) <= width ? fits : too_wide) = middle;
  }
  return fits;
}

}  // namespace

std::vector<Table> split_table(const Table& table, std::size_t width) {
  return split(table, column_widths(table, any_width), width);
}

std::string render_text(const Table& table, std::size_t width) {
  const Table shown = without_optional_columns(table, width);
  const std::size_t name_width = choose_name_width(shown, width);
  std::vector<std::string> blocks;
  for (const Table& part : split(shown, column_widths(shown, name_width), width))
    blocks.push_back(render_part(part, column_widths(part, name_width)));
  if (!shown.notes.empty()) blocks.emplace_back();
  for (const std::string& note : shown.notes)
    blocks.back() += join(break_line(without_controls(note), width), "\n") + '\n';
  return join(blocks, "\n");
}

}  // namespace uflab
