#include "uflab/moves.hpp"

#include <stdexcept>

#include "solver/evaluate/neighbourhood.hpp"
#include "solver/evaluate/site_list.hpp"

namespace uflab {
namespace {

void require(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

std::vector<int> checked_solution(std::span<const int> open_sites, int sites) {
  require(!open_sites.empty(), "moves need a solution with an open site");
  std::vector<int> sorted;
  sort_and_check(open_sites, sites, sorted);
  return sorted;
}

void require_swap(const Moves& moves, int entering, int leaving) {
  require(!moves.is_open(entering) && moves.is_open(leaving),
          "a swap needs a closed site to enter and an open one to leave");
}

}  // namespace

Moves::Moves(const RunContext& run, std::span<const int> open_sites)
    : state_(std::make_unique<Neighbourhood>(run.index(),
                                             checked_solution(open_sites, run.index().sites()))) {}

Moves::Moves(const Moves& other) : state_(std::make_unique<Neighbourhood>(*other.state_)) {}

Moves& Moves::operator=(const Moves& other) {
  if (this != &other) state_ = std::make_unique<Neighbourhood>(*other.state_);
  return *this;
}

Moves::~Moves() = default;

void Moves::assign(std::span<const int> open_sites) {
  state_->assign(checked_solution(open_sites, state_->sites()));
}

Cost Moves::cost() const { return state_->has_allowed_count() ? state_->cost() : infinite_cost; }

bool Moves::is_open(int site) const {
  require(site >= 0 && site < state_->sites(), "a move names a site that doesn't exist");
  return state_->is_open(site);
}

const std::vector<int>& Moves::open_sites() const { return state_->open_sites(); }

Cost Moves::flip_delta(int site) const {
  return is_open(site) && state_->open_count() == 1 ? infinite_cost : state_->flip_delta(site);
}

void Moves::flip(int site) {
  require(flip_delta(site) != infinite_cost, "the last open site can't be closed");
  state_->flip(site);
}

Cost Moves::swap_delta(int entering, int leaving) const {
  require_swap(*this, entering, leaving);
  return state_->swap_delta(entering, leaving);
}

void Moves::swap(int entering, int leaving) {  // NOLINT(bugprone-exception-escape)
  require_swap(*this, entering, leaving);
  state_->swap(entering, leaving);
}

std::span<const int> Moves::cheapest_flips(std::span<const std::int64_t> barred_until,
                                           std::int64_t now) {
  require(std::ssize(barred_until) == state_->sites(), "barred_until needs a value for each site");
  return state_->cheapest_flips(barred_until, now);
}

}  // namespace uflab
