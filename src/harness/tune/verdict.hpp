#pragma once

// What tuning prints at its end.

#include "harness/tune/race.hpp"

namespace uflab {

/// The winner's values beside the defaults, and how both did on fresh seeds.
std::string describe_winner(const Space& space, const Race::Outcome& outcome, std::int64_t trials);

/// The table of the last runs, which had no part in choosing the winners.
std::string describe_check(const Results& results, bool on_held_out);

}  // namespace uflab
