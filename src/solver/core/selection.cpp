#include "solver/core/selection.hpp"

namespace uflab {

Selection::Selection(std::span<Cost> reduced_costs, int least, int most) {
  const int size = static_cast<int>(reduced_costs.size());
  if (most < 0 || least > size) {
    is_possible = false;
    threshold = -limit;
    return;
  }
  const auto first = reduced_costs.begin();
  const auto end = reduced_costs.end();
  const auto others = std::partition(first, end, [](Cost cost) { return cost < 0; });
  const int count = std::clamp(static_cast<int>(others - first), least, most);
  const auto rest = first + count;
  if (rest != others)
    std::nth_element(rest < others ? first : others, rest, rest < others ? others : end);

  // Adding the negative ones first keeps the cut sum from being too high, unless it is useless.
  for (const Cost cost : std::span(first, rest))
    total = total == -limit ? total : std::clamp(total + cost, -limit, limit);
  const Cost next = rest == end ? limit : *std::min_element(rest, end);
  const Cost last = count == 0 ? -limit : *std::max_element(first, rest);
  threshold = last;
  ties = static_cast<int>(std::count(first, rest, last));
  replacement = count == least ? next : std::min<Cost>(0, next);
  displaced = count == most ? last : std::max<Cost>(0, last);
}

}  // namespace uflab
