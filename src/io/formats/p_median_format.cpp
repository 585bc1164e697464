// The OR-Library's p-median format: "NODES EDGES P", and then "FROM TO LENGTH" for each edge of a
// graph, counted from 1. Each node is a site and a customer, and costs are shortest paths.

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>

#include "io/formats/layouts.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// Each node's neighbours, and the lengths of the edges to them.
using Graph = std::vector<std::vector<std::pair<std::size_t, double>>>;

// This is Dijkstra's method.
void write_path_lengths(const Graph& graph, std::size_t from, std::span<double> lengths) {
  using Visit = std::pair<double, std::size_t>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> waiting;
  waiting.emplace(lengths[from] = 0, from);
  while (!waiting.empty()) {
    const auto [length, node] = waiting.top();
    waiting.pop();
    if (length > lengths[node]) continue;
    for (const auto& [next, edge] : graph[node]) {
      if (length + edge < lengths[next]) waiting.emplace(lengths[next] = length + edge, next);
    }
  }
}

class GraphReader {
 public:
  explicit GraphReader(const Source& source)
      : source_(source.name), words_(source.text, 1, false) {}

  Draft read() {
    const std::int64_t nodes = number("the number of nodes", 1, max_matrix_sites);
    const std::int64_t edges = number("the number of edges", 0, max_matrix_costs);
    Draft draft(source_, place());
    draft.count = {number("the number of sites to open", 1, nodes), true};
    end_line();
    if (nodes > 1 + std::int64_t(words_.bytes_left()))
      throw InputError("{}: too few edges for {} nodes", place(), nodes);
    check_room(nodes, nodes, draft.place);
    const Graph graph = read_edges(nodes, edges);
    draft.service.assign(nodes * nodes, HUGE_VAL);
    for (std::int64_t node = 0; node < nodes; ++node) {
      write_path_lengths(graph, node, std::span(draft.service).subspan(node * nodes, nodes));
      for (Places* places : {&draft.sites, &draft.customers})
        places->add(std::to_string(node + 1), 1);
    }
    draft.per_unit = draft.are_distances = true;
    draft.read_as = "the OR-Library's p-median format, with shortest paths as costs";
    return draft;
  }

 private:
  std::string place() const { return fmt::format("{}:{}", source_, words_.line()); }

  // Where an edge is repeated, the last one counts, as it did for the published optima.
  Graph read_edges(std::int64_t nodes, std::int64_t count) {
    constexpr std::int64_t longest = 10'000'000'000;
    std::map<std::pair<std::size_t, std::size_t>, double> edges;
    for (std::int64_t k = 0; k < count; ++k) {
      const std::size_t from = number("a node", 1, nodes) - 1;
      const std::size_t to = number("a node", 1, nodes) - 1;
      edges[std::minmax(from, to)] = static_cast<double>(number("a length", 0, longest));
      end_line();
    }
    if (!words_.next().empty())
      throw InputError("{}: there are more than the header's {}", place(), counted(count, "edge"));
    Graph graph(nodes);
    for (const auto& [ends, length] : edges) {
      graph[ends.first].emplace_back(ends.second, length);
      graph[ends.second].emplace_back(ends.first, length);
    }
    return graph;
  }

  std::int64_t number(const char* what, std::int64_t least, std::int64_t most) {
    const std::string_view text = words_.next();
    const std::int64_t value = whole_number_in(text).value_or(-1);
    if (least <= value && value <= most) return value;
    throw InputError(
        "{}: in the p-median format, expected {}, a whole number from {} to {}, but {}", place(),
        what, least, most, text.empty() ? "the file ends" : "found " + in_quotes(text));
  }

  void end_line() const {
    if (!words_.at_line_end())
      throw InputError("{}: in the p-median format, a line has three numbers", place());
  }

  std::string source_;
  Words words_;
};

}  // namespace

std::optional<Size> p_median_size(std::string_view text) {
  Words words(text, 1, false);
  std::array<std::int64_t, 3> header{};
  for (std::int64_t& number : header) number = whole_number_in(words.next()).value_or(0);
  const auto [nodes, edges, count] = header;
  if (count < 1 || count > nodes || nodes > max_sites || edges < 1 || edges > max_matrix_costs)
    return std::nullopt;
  std::int64_t lines = 0;
  for (; words.at_line_end() && !words.next().empty(); ++lines) {
    for (int k = 0; k < 2; ++k) {
      if (words.at_line_end()) return std::nullopt;
      words.next();
    }
  }
  const bool is_whole = words.next().empty() && lines == edges;
  const bool fits_matrix =
      3 * edges == nodes * (edges + 2) || 3 * edges + 1 == 2 * nodes + edges * (nodes + 1);
  return is_whole && !fits_matrix ? std::optional(Size{nodes, nodes}) : std::nullopt;
}

Draft read_p_median_graph(const Source& source) { return GraphReader(source).read(); }

}  // namespace uflab
