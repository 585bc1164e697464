// Reinelt's TSPLIB format. Each node is a site and a customer.

#include <algorithm>
#include <cmath>
#include <map>

#include "io/formats/layouts.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// The lines "KEY : VALUE" before the first section, in lower case.
struct Specification {
  std::map<std::string, std::string> values;
  std::string_view sections;
  std::int64_t line = 1;

  std::string operator[](const std::string& key) const {
    return values.contains(key) ? values.at(key) : "";
  }
};

std::optional<Specification> read_specification(std::string_view text) {
  Specification found{.values = {}, .sections = text};
  for (; found.line < 200 && !found.sections.empty(); ++found.line) {
    const std::string_view whole = found.sections.substr(0, found.sections.find('\n'));
    std::string line = lower(whole.substr(0, 200));
    std::ranges::replace(line, ':', ' ');
    Words words(line, 0, true);
    const std::string key(words.next());
    if (key.ends_with("_section"))
      return found.values.contains("dimension") ? std::optional(found) : std::nullopt;
    found.values[key] = words.next();
    found.sections.remove_prefix(std::min(whole.size() + 1, found.sections.size()));
  }
  return std::nullopt;
}

class TsplibReader {
 public:
  TsplibReader(const Source& source, const Specification& specification, Parsing& parsing)
      : source_(source.name),
        specification_(specification),
        parsing_(parsing),
        words_(specification.sections, specification.line, false),
        numbers_(source.name, ' '),
        nodes_(whole_number_in(specification["dimension"]).value_or(0)) {
    // The format fixes the decimal mark, so 1.234 isn't ambiguous.
    numbers_.learn_decimal_mark('.', "TSPLIB", 1);
    check_size(nodes_, nodes_, source_);
    if (nodes_ > std::ssize(source.text))
      throw InputError("{}: too few numbers for a DIMENSION of {}", source_, nodes_);
  }

  Draft read() {
    const std::string type = specification_["edge_weight_type"];
    if (type != "explicit") draft_.metric = metric_called(type);
    for (std::string section = next_section(); !section.empty(); section = next_section()) {
      if (section == "node_coord_section" ||
          (section == "display_data_section" && !draft_.metric)) {
        read_positions();
      } else if (section == "edge_weight_section" && !draft_.metric) {
        read_weights();
      } else if (section == "demand_section") {
        read_demands();
      } else if (section == "edge_data_section") {
        throw InputError("{}: an EDGE_DATA_SECTION, which allows only some pairs, can't be read",
                         place());
      } else if (section == "edge_weight_section" && type.empty()) {
        throw InputError(
            "{}: there is an EDGE_WEIGHT_SECTION, but no line \"EDGE_WEIGHT_TYPE: EXPLICIT\" "
            "to say that it gives the distances",
            place());
      } else {
        if (section == "edge_weight_section")
          parsing_.notice(source_,
                          "the EDGE_WEIGHT_SECTION isn't used, since the type isn't EXPLICIT");
        for (Words ahead = words_; looks_like_number(ahead.next());) words_ = ahead;
      }
    }
    if (draft_.metric ? draft_.sites.positions.empty() : draft_.service.empty()) {
      throw InputError("{}: there is no {}", source_,
                       draft_.metric ? "NODE_COORD_SECTION" : "EDGE_WEIGHT_SECTION");
    }
    if (!specification_["capacity"].empty()) parsing_.remark(source_, "the CAPACITY isn't used");
    for (Places* places : {&draft_.sites, &draft_.customers}) {
      for (std::int64_t node = 0; node < nodes_; ++node)
        places->add(std::to_string(node + first_node_.value_or(1)), specification_.line);
      places->on_globe = type == "geo";
    }
    draft_.customers.positions = draft_.sites.positions;
    draft_.per_unit = draft_.are_distances = true;
    draft_.read_as = "TSPLIB's format, with each node a site and a customer";
    notice_coarse_distances();
    return std::move(draft_);
  }

 private:
  std::string place() const { return fmt::format("{}:{}", source_, words_.line()); }

  Metric metric_called(const std::string& type) const {
    static const std::map<std::string, Metric> metrics{
        {"euc_2d", Metric::tsplib_euclidean}, {"ceil_2d", Metric::tsplib_ceiling},
        {"att", Metric::tsplib_att},          {"man_2d", Metric::tsplib_manhattan},
        {"max_2d", Metric::tsplib_maximum},   {"geo", Metric::tsplib_geo},
        {"exact_2d", Metric::straight},       {"", Metric::straight}};
    if (metrics.contains(type)) return metrics.at(type);
    throw InputError(
        "{}: the EDGE_WEIGHT_TYPE {} isn't read; EUC_2D, CEIL_2D, ATT, MAN_2D, MAX_2D, GEO and "
        "EXPLICIT are",
        source_, in_quotes(type));
  }

  // Returns the next section's name, or "" at the end of the file.
  std::string next_section() {
    const std::string_view word = words_.next();
    std::string name = lower(word.substr(0, word.find(':')));
    if (name.empty() || name == "eof") return "";
    if (!name.ends_with("_section")) {
      throw InputError("{}: expected a section or EOF, but found {}; is the DIMENSION of {} right?",
                       place(), in_quotes(word), nodes_);
    }
    if (Words ahead = words_; ahead.next() == ":") words_ = ahead;
    return name;
  }

  std::string_view word() {
    const std::string_view text = words_.next();
    if (text.empty() || lower(text) == "eof" || lower(text).ends_with("_section"))
      throw InputError("{}: too few numbers for a DIMENSION of {}", place(), nodes_);
    return text;
  }

  // A section has a line for each node, in any order.
  template <typename ReadRest>
  void for_each_node(ReadRest read_rest) {
    std::vector<bool> seen(nodes_);
    for (std::int64_t k = 0; k < nodes_; ++k) {
      const std::string_view text = word();
      const std::int64_t number = whole_number_in(text).value_or(-1);
      if (!first_node_) first_node_ = number == 0 ? 0 : 1;
      const std::int64_t node = number - *first_node_;
      if (node < 0 || node >= nodes_ || seen[node])
        throw InputError("{}: the node {} is out of range, or repeated", place(), in_quotes(text));
      seen[node] = true;
      const std::int64_t line = words_.line();
      read_rest(node);
      if (words_.line() != line || !words_.at_line_end())
        throw InputError("{}:{}: too few or too many numbers on the line", source_, line);
    }
  }

  void read_positions() {
    draft_.sites.positions.resize(nodes_);
    for_each_node([&](std::int64_t node) {
      std::vector<double> pair;
      for (const char* noun : {"latitude", "longitude"}) {
        const std::string_view text = word();
        if (draft_.metric == Metric::tsplib_geo) {
          const double most = pair.empty() ? 90 : 180;
          pair.insert(pair.begin(),
                      numbers_.read_degrees(text, words_.line(), noun, "", -most, most));
        } else {
          numbers_.append_coordinate(pair, text, words_.line());
        }
      }
      draft_.sites.positions[node] = {pair[0], pair[1]};
    });
  }

  double amount(const char* noun) {
    const std::string_view text = word();
    last_.clear();
    numbers_.append(last_, text, words_.line(), noun);
    return last_[0];
  }

  void read_demands() {
    draft_.customers.demands.resize(nodes_);
    for_each_node([&](std::int64_t node) {
      draft_.customers.demands[node] = amount("demand");
      if (last_[0] > 1e100) throw InputError("{}: a demand must be finite", place());
    });
  }

  void read_weights() {
    const std::string format = specification_["edge_weight_format"];
    const bool full = format == "full_matrix";
    const bool diagonal = format.find("_diag_") != std::string::npos;
    if (!full && !((format.starts_with("upper_") || format.starts_with("lower_")) &&
                   (format.ends_with("_row") || format.ends_with("_col")))) {
      throw InputError("{}: the EDGE_WEIGHT_FORMAT {} isn't read", source_, in_quotes(format));
    }
    if (nodes_ * (nodes_ - 1) > std::int64_t(words_.bytes_left()))
      throw InputError("{}: too few numbers for a DIMENSION of {}", place(), nodes_);
    check_room(nodes_, nodes_, source_);
    // The upper triangle by columns is the lower one by rows.
    const bool upper = format.starts_with("upper") == format.ends_with("row");
    draft_.service.assign(nodes_ * nodes_, 0);
    for (std::int64_t from = 0; from < nodes_; ++from) {
      for (std::int64_t to = 0; to < nodes_; ++to) {
        if (!full && (from == to ? !diagonal : (to > from) != upper)) continue;
        // The diagonal is read but stays 0, since some files have a huge number there.
        const double weight = amount("distance");
        if (from != to) draft_.service[from * nodes_ + to] = weight;
        if (from != to && !full) draft_.service[to * nodes_ + from] = weight;
      }
    }
  }

  void notice_coarse_distances() {
    if (!draft_.metric || draft_.metric == Metric::straight || draft_.sites.on_globe) return;
    const std::vector<Position>& nodes = draft_.sites.positions;
    if (std::ranges::all_of(nodes, [&](const Position& node) {
          return std::abs(node.x - nodes[0].x) + std::abs(node.y - nodes[0].y) < 20;
        }))
      parsing_.notice(source_,
                      "TSPLIB's distances are whole numbers, which is coarse for these nodes");
  }

  std::string source_;
  const Specification& specification_;
  Parsing& parsing_;
  Words words_;
  CostReader numbers_;
  std::int64_t nodes_;
  std::optional<std::int64_t> first_node_;
  std::vector<double> last_;
  Draft draft_{source_, source_};
};

}  // namespace

std::optional<Size> tsplib_size(std::string_view text) {
  const std::optional<Specification> specification = read_specification(text.substr(0, 1 << 16));
  if (!specification) return std::nullopt;
  const std::int64_t nodes = whole_number_in((*specification)["dimension"]).value_or(0);
  return Size{nodes, nodes};
}

Draft read_tsplib(const Source& source, Parsing& parsing) {
  const Specification specification = read_specification(source.text).value_or(Specification{});
  return TsplibReader(source, specification, parsing).read();
}

}  // namespace uflab
