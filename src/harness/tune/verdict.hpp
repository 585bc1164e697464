#pragma once

// What tuning prints at its end.

#include "harness/tune/race.hpp"

namespace uflab {

/// The winner's values beside the baseline's, and how both did on fresh seeds.
std::string describe_winner(const Space& space, const Race::Outcome& outcome, std::int64_t trials);

/// The table of the last runs, which had no part in choosing the winners.
std::string describe_check(const Results& results, bool on_held_out);

/// With fewer instances, even a win on each isn't significant in a two-sided signed-rank test.
inline constexpr int fewest_instances_to_test = 6;

/// Says whether a winner is significantly better than its baseline. `pair` has the last runs of the
/// baseline and then of the winner.
std::string describe_significance(const Results& pair, bool on_held_out);

}  // namespace uflab
