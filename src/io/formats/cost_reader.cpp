#include "io/formats/cost_reader.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr auto npos = std::string_view::npos;

char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

bool read_whole(std::string_view text, double& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size();
}

// Drops plus and currency signs, and turns other minus signs and group marks into '-' and ' '.
std::string normalise(std::string_view cell) {
  for (const std::string_view sign : {"$", "€", "£", "¥"}) {
    if (cell.starts_with(sign)) cell = trim(cell.substr(sign.size()));
    if (cell.ends_with(sign)) cell = trim(cell.substr(0, cell.size() - sign.size()));
  }
  if (cell.starts_with('+')) cell.remove_prefix(1);
  if (cell == "∞") return "inf";
  static constexpr std::array<std::pair<std::string_view, char>, 5> spellings{
      {{"\u00A0", ' '}, {"\u202F", ' '}, {"'", ' '}, {"’", ' '}, {"\u2212", '-'}}};
  std::string text;
  while (!cell.empty()) {
    const auto* found = std::find_if(spellings.begin(), spellings.end(), [&](const auto& entry) {
      return cell.starts_with(entry.first);
    });
    text += found == spellings.end() ? cell[0] : found->second;
    cell.remove_prefix(found == spellings.end() ? 1 : found->first.size());
  }
  return text;
}

// Reads `text` with this decimal mark. Other marks must split the whole part into threes.
std::optional<double> read_with(std::string_view text, char decimal_mark) {
  const std::size_t start = text.starts_with('-') ? 1 : 0;
  const std::size_t end =
      std::min({text.find(decimal_mark), text.find_first_of("eE"), text.size()});
  const std::array<char, 3> group_marks{other_mark(decimal_mark), ' ', 0};
  const std::size_t first_group = text.find_first_of(group_marks.data());
  const bool grouped = first_group < end;
  if (grouped && (first_group == start || first_group > start + 3 || text[start] == '0' ||
                  (end - first_group) % 4 != 0)) {
    return std::nullopt;
  }
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (grouped && at >= first_group && at < end && (end - at) % 4 == 0) {
      if (text[at] != text[first_group]) return std::nullopt;
    } else if (text[at] == other_mark(decimal_mark)) {
      return std::nullopt;
    } else {
      plain += text[at] == decimal_mark ? '.' : text[at];
    }
  }
  double value = 0;
  return read_whole(plain, value) ? std::optional(value) : std::nullopt;
}

}  // namespace

bool looks_like_number(std::string_view cell) {
  if (double value = 0; read_whole(cell, value)) return true;
  const std::string text = normalise(cell);
  return read_with(text, '.') || read_with(text, ',');
}

std::optional<std::array<std::string_view, 2>> split_point(std::string_view cell) {
  const std::size_t open = cell.find_first_of("([");
  const bool is_enclosed = open != cell.npos && (cell.ends_with(')') || cell.ends_with(']'));
  const bool is_geometry = is_enclosed && lower(cell).find("point") < open;
  if (is_enclosed && open > 0 && !is_geometry) return std::nullopt;
  if (is_enclosed) cell = trim(cell.substr(open + 1, cell.size() - open - 2));
  // Two bare whole numbers are more likely a telephone number.
  if (!is_enclosed && cell.find_first_of(".,") == npos) return std::nullopt;
  for (const std::string_view between : {";", ", ", " ", ","}) {
    const std::size_t gap = cell.find(between);
    if (gap == npos) continue;
    std::array parts{trim(cell.substr(0, gap)), trim(cell.substr(gap + 1))};
    if (is_geometry) parts[1] = parts[1].substr(0, parts[1].find(' '));  // A height may follow.
    const bool are_numbers = std::ranges::all_of(parts, [](std::string_view part) {
      return looks_like_number(part.substr(0, part.find_last_not_of("NSEW° ") + 1));
    });
    if (are_numbers) return parts;
  }
  return std::nullopt;
}

CostReader::CostReader(std::string source, char delimiter)
    : source_(std::move(source)),
      delimiter_(delimiter),
      usual_mark_(delimiter == ';' ? ',' : '.') {}

double CostReader::read_cost(std::vector<double>& costs, std::string_view cell, std::int64_t line,
                             std::string_view noun) {
  const double value = read(costs, cell, line, noun);
  if (value < 0)
    throw InputError("{}:{}: the {} {} is negative", source_, line, noun, in_quotes(cell));
  return std::abs(value);  // -0 must give the same fingerprint as 0.
}

void CostReader::append_coordinate(std::vector<double>& values, std::string_view cell,
                                   std::int64_t line) {
  const double value = read(values, cell, line, "coordinate");
  if (std::abs(value) > 1e15)
    throw InputError("{}:{}: the coordinate {} is beyond 1e15", source_, line, in_quotes(cell));
  values.push_back(value);
}

double CostReader::read_degrees(std::string_view cell, std::int64_t line, std::string_view noun,
                                std::string_view compass, double least, double most) {
  // Most degrees are plain numbers, once the first has shown that the mark is a point.
  if (double plain = 0;
      degrees_mark_ == '.' && read_whole(cell, plain) && least <= plain && plain <= most)
    return plain;
  std::string_view number = cell;
  const std::size_t direction = cell.empty() ? npos : compass.find(cell.back());
  if (direction != npos) number = trim(number.substr(0, number.size() - 1));
  if (number.ends_with("°")) number = trim(number.substr(0, number.rfind("°")));
  std::string text = normalise(number);
  const std::size_t mark_at = text.find_first_of(".,");
  const char mark = mark_at == npos ? '.' : std::exchange(text[mark_at], '.');
  double value = 0;
  if (!read_whole(text, value) || (direction != npos && value < 0)) {
    throw InputError("{}:{}: expected a {} in decimal degrees, but found {}", source_, line, noun,
                     in_quotes(cell));
  }
  if (mark_at != npos) degrees_mark_ = mark;
  if (direction == 1) value = -value;
  if (!(least <= value && value <= most)) {
    throw InputError("{}:{}: the {} {} isn't between {} and {}", source_, line, noun,
                     in_quotes(cell), least, most);
  }
  return value;
}

double CostReader::read_longitude(std::string_view cell, std::int64_t line) {
  const double east = read_degrees(cell, line, "longitude", "EW", -180, 360);
  if (east < 0) western_line_ = line;
  if (east > 180) far_eastern_line_ = line;
  if (western_line_ > 0 && far_eastern_line_ > 0) {
    throw InputError("{}:{}: the longitude is above 180 on line {}, but below 0 on line {}",
                     source_, line, far_eastern_line_, western_line_);
  }
  return east > 180 ? east - 360 : east;
}

double CostReader::read(std::vector<double>& values, std::string_view cell, std::int64_t line,
                        std::string_view noun) {
  double value = 0;
  if (!(decimal_mark_ == '.' && read_whole(cell, value)) && !read_ambiguous(values, cell, value))
    value = read_unusual(values, cell, line, noun);
  if (std::isnan(value))
    throw InputError("{}:{}: a {} is {}, not a number", source_, line, noun, in_quotes(cell));
  return value;
}

// If a file has three decimals throughout, every cell is ambiguous, so those need a fast path too.
bool CostReader::read_ambiguous(std::vector<double>& values, std::string_view cell, double& value) {
  if (decimal_mark_ != 0 || ambiguities_.empty() || cell.size() < 5 || cell.size() > 7)
    return false;
  const std::size_t mark_at = cell.size() - 4;
  double whole = 0;
  double thousandths = 0;
  if (cell[mark_at] != usual_mark_ || cell[0] == '0' || read_plain(cell, whole) != mark_at ||
      read_plain(cell.substr(mark_at + 1), thousandths) != 3)
    return false;
  ambiguities_.push_back({&values, values.size(), usual_mark_});
  value = (1000 * whole + thousandths) / 1000;
  return true;
}

double CostReader::read_unusual(std::vector<double>& costs, std::string_view cell,
                                std::int64_t line, std::string_view noun) {
  const std::string text = normalise(cell);
  const std::optional<double> with_point = read_with(text, '.');
  const std::optional<double> with_comma = read_with(text, ',');
  if (!with_point && !with_comma) {
    throw InputError("{}:{}: expected a {}, but {} is not a number, or is out of range", source_,
                     line, noun, in_quotes(cell));
  }
  const std::size_t mark_at = text.find_first_of(".,");
  if (mark_at == npos) return with_point ? *with_point : *with_comma;

  const char mark = text[mark_at];
  if (!with_point || !with_comma) {
    learn_decimal_mark(with_point ? '.' : ',', cell, line);
  } else if (text.find_first_of("eE") != npos) {
    learn_decimal_mark(mark, cell, line);
  } else if (decimal_mark_ == 0) {
    if (ambiguities_.empty()) first_ambiguous_ = {std::string(cell), line};
    ambiguities_.push_back({&costs, costs.size(), mark});
    if (mark != usual_mark_ && !first_with_other_mark_)
      first_with_other_mark_ = {std::string(cell), line};
    return mark == '.' ? *with_point : *with_comma;
  }
  return decimal_mark_ == '.' ? *with_point : *with_comma;
}

void CostReader::learn_decimal_mark(char mark, std::string_view cell, std::int64_t line) {
  if (decimal_mark_ == mark) return;
  if (decimal_mark_ != 0) {
    throw InputError("{}:{}: {} has '{}' as its decimal mark, but {} on line {} has '{}'", source_,
                     line, in_quotes(cell), mark, in_quotes(evidence_.text), evidence_.line,
                     decimal_mark_);
  }
  decimal_mark_ = mark;
  evidence_ = {std::string(cell), line};
}

void CostReader::finish(std::vector<std::string>& notices) {
  // Coordinates are often pasted from elsewhere, so their decimal mark is only weak evidence: 9.000
  // beside 48.1 is read as 9, but with a notice.
  const bool unsure = decimal_mark_ == 0 && !ambiguities_.empty();
  if (decimal_mark_ == 0) decimal_mark_ = degrees_mark_;
  if (decimal_mark_ == 0 && first_with_other_mark_ && delimiter_ == ',') {
    notices.push_back(fmt::format("in {} on line {}, the ',' is read as a thousands separator",
                                  in_quotes(first_with_other_mark_->text),
                                  first_with_other_mark_->line));
    decimal_mark_ = '.';
  }
  if (decimal_mark_ == 0 && first_with_other_mark_) {
    throw InputError(
        "{}:{}: in {} the '{}' could be a decimal mark or a thousands separator; save the numbers "
        "without thousands separators, and with '{}' as the decimal mark",
        source_, first_with_other_mark_->line, in_quotes(first_with_other_mark_->text),
        other_mark(usual_mark_), usual_mark_);
  }
  if (unsure && decimal_mark_ != other_mark(ambiguities_[0].mark)) {
    notices.push_back(fmt::format(
        "in {} on line {}, the '{}' is read as a decimal mark; if it separates thousands, save the "
        "numbers without it",
        in_quotes(first_ambiguous_.text), first_ambiguous_.line, ambiguities_[0].mark));
  }
  for (const Ambiguity& ambiguity : ambiguities_) {
    double& cost = (*ambiguity.costs)[ambiguity.index];
    if (decimal_mark_ == other_mark(ambiguity.mark)) cost = std::round(cost * 1000);
  }
}

}  // namespace uflab
