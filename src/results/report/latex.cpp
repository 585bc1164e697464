#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <span>

#include <fmt/format.h>

#include "results/report/report.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

std::string escape_ascii(char letter) {
  static const std::map<char, std::string> commands{
      {'\\', "\\textbackslash{}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"},
      {'<', "\\textless{}"},       {'>', "\\textgreater{}"},    {'|', "\\textbar{}"},
      {'"', "\\textquotedbl{}"},   {'`', "\\textasciigrave{}"}};
  const auto among = [&](std::string_view letters) {
    return letters.find(letter) != std::string_view::npos;
  };
  if (commands.contains(letter)) return commands.at(letter);
  if (among("&%$#_{}")) return {'\\', letter};
  // At the start of a row, \\ would take these for its options.
  if (among("[]*")) return {'{', letter, '}'};
  return {letter < ' ' || letter == 127 ? ' ' : letter};
}

// pdflatex stops at a character that its fonts lack, so those are spelled out.
std::string escape_wide(std::string_view bytes) {
  static const std::array<std::string, 25> greek{
      "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",      "eta",  "theta", "iota",
      "kappa", "lambda", "mu",      "nu",    "xi",      "mathit{o}", "pi",   "rho",   "varsigma",
      "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",       "omega"};
  unsigned point = static_cast<unsigned char>(bytes[0]) & (0xFFU >> (bytes.size() + 1));
  for (const char byte : bytes.substr(1)) point = point << 6 | (byte & 0x3F);
  const bool lacking = std::string_view("ĦħĸĿŀŉŦŧ").find(bytes) != std::string_view::npos;
  if ((point >= 0xC0 && point <= 0x17E && !lacking) || bytes == "–" || bytes == "—")
    return std::string(bytes);
  if (point >= 0x3B1 && point <= 0x3C9) return "$\\" + greek[point - 0x3B1] + "$";
  return fmt::format("{{[}}U+{:04X}{{]}}", point);
}

std::string escape(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::size_t size = std::max(1, std::countl_one(static_cast<unsigned char>(text[0])));
    escaped += size == 1 ? escape_ascii(text[0]) : escape_wide(text.substr(0, size));
    if (text.starts_with("--") || text.starts_with(",,") || text.starts_with("''"))
      escaped += "{}";  // Prevents a ligature.
    text.remove_prefix(std::min(size, text.size()));
  }
  return escaped;
}

// Signs are set in math mode, since a minus in text would be a hyphen.
std::string render_signs(const std::string& text) {
  std::string signs;
  for (const char sign : text) signs += std::string("{") + sign + '}';
  return signs.empty() ? "" : '$' + signs + '$';
}

std::string render_row(const std::vector<Table::Column>& columns,
                       const std::vector<Table::Cell>& cells) {
  std::vector<std::string> texts;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const Table::Cell& cell = cells[k];
    const std::string text = columns[k].signs ? render_signs(cell.text) : escape(cell.text);
    texts.push_back(cell.bold     ? "\\textbf{" + text + "}"
                    : cell.italic ? "\\textit{" + text + "}"
                                  : text);
  }
  return join(texts, " & ") + " \\\\\n";
}

std::string render_headings(const Table& table) {
  std::vector<std::string> headings;
  std::string rules;
  for (const auto [first, count] : table.spans()) {
    const std::string& group = table.columns[first].group;
    headings.emplace_back();
    if (group.empty()) continue;
    headings.back() = fmt::format("\\multicolumn{{{}}}{{c}}{{{}}}", count, escape(group));
    rules += fmt::format("\\cmidrule(lr){{{}-{}}}", first + 1, first + count);
  }
  return join(headings, " & ") + " \\\\\n" + rules + '\n';
}

// The rows that fit on a page, without splitting a group that would fit on the next.
std::size_t rows_on_page(std::span<const Table::Row> rows) {
  constexpr std::size_t most = 40;
  if (rows.size() <= most || rows[most].is_total) return rows.size();
  for (std::size_t count = most; count > 0; --count) {
    if (rows[count].starts_group) return count;
  }
  return most;
}

// A longtable would need a second pass to line up, and couldn't go into a two-column paper.
std::string render_tabular(const Table& table, std::span<const Table::Row> rows) {
  std::string alignment;
  std::vector<Table::Cell> titles;
  for (const Table::Column& column : table.columns) {
    alignment += column.signs ? 'c' : column.numeric ? 'r' : 'l';
    titles.push_back({column.title});
  }
  std::string text = "\\begin{tabular}{" + alignment + "}\n\\toprule\n";
  if (table.has_groups()) text += render_headings(table);
  text += render_row(table.columns, titles) + "\\midrule\n";
  for (const Table::Row& row : rows) {
    if (row.starts_group && &row != rows.data()) text += "\\addlinespace\n";
    if (row.is_total && &row != rows.data() && !(&row - 1)->is_total) text += "\\midrule\n";
    text += render_row(table.columns, row.cells);
  }
  return text + "\\bottomrule\n\\end{tabular}%\n";
}

}  // namespace

std::string render_latex(const Table& table) {
  std::string text = R"(\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{booktabs,graphicx}
\newcommand{\fitwidth}[1]{\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}\par\medskip}
\pagestyle{empty}
\begin{document}
\footnotesize
\setlength{\tabcolsep}{4pt}
)";
  // A table is scaled to the page's width, so a wider one than this would be too small to read.
  const std::size_t width = table.has_groups() ? 220 : any_width;
  for (const Table& part : split_table(table, width)) {
    for (std::span rows(part.rows); !rows.empty();) {
      const std::size_t count = rows_on_page(rows);
      text += "\\fitwidth{%\n" + render_tabular(part, rows.first(count)) + "}\n";
      rows = rows.subspan(count);
    }
  }
  for (const std::string& note : table.notes) text += "\n\\noindent " + escape(note) + '\n';
  return text + "\\end{document}\n";
}

}  // namespace uflab
